"""The footer of a CDC WONDER export, which holds filters that no column shows."""

import re
from collections.abc import Iterable
from dataclasses import dataclass
from typing import NamedTuple, NoReturn

from countycast.core.errors import InputError
from countycast.core.geography import NATION
from countycast.files.cells import age_span
from countycast.files.layout import normal

_DISPLAY = re.compile(r"title|group_by|show_|calculate_|rate_options|population_option|standard_population|precision")
_DIMENSIONS = {
    "age": r"(five_year_|ten_year_|single_year_)?age(s|_groups?)?|age_of_mother(_\d+|_year)?",
    "county": r"(residence_)?count(y|ies)(_of_residence)?",
    "state": r"(residence_)?states?(_of_residence)?",
    "sex": r"(sex|gender)(_of_infant)?",
    "year": r"year(/month)?",
}


def dimension(label: str) -> str | None:
    """Which of age, county, state, sex and year a column or filter is."""
    return next((name for name, pattern in _DIMENSIONS.items() if re.fullmatch(pattern, normal(label))), None)


class Setting(NamedTuple):
    line: int
    label: str
    value: str


@dataclass(frozen=True)
class Footer:
    file: str
    settings: list[Setting]

    @classmethod
    def parse(cls, file: str, lines: Iterable[tuple[int, str]]) -> "Footer":
        settings: list[Setting] = []
        for line, text in lines:
            if text.startswith("---") and any(setting.label == "Query Parameters" for setting in settings):
                break
            if found := re.fullmatch(r"([A-Z0-9][^:;]*):\s*(.*)", text):
                settings.append(Setting(line, found[1], found[2]))
            elif settings and not text.startswith("---"):  # long values wrap
                settings[-1] = settings[-1]._replace(value=f"{settings[-1].value} {text}".strip())
        return cls(file, settings)

    def refuse(self, setting: Setting, remedy: str) -> NoReturn:
        limit = f"{setting.label}: {setting.value[:80]}"
        raise InputError(f'{self.file}: this export is limited to "{limit}" (footer, line {setting.line}).\n{remedy}')

    @property
    def filters(self) -> list[Setting]:
        return [
            setting
            for setting in self.settings
            if setting.label not in ("Dataset", "Query Parameters")
            and not _DISPLAY.match(normal(setting.label))
            and not re.fullmatch(r"All(, .*)?|The United States.*", setting.value)
        ]

    def limit(self, *dimensions: str) -> Setting | None:
        return next((setting for setting in self.filters if dimension(setting.label) in dimensions), None)

    def groups(self) -> list[str]:
        """What the query was grouped by. Older exports part them with commas."""
        listed = next((setting.value for setting in self.settings if normal(setting.label) == "group_by"), "")
        return [label.strip() for label in re.split("[;,]", listed) if label.strip() not in ("", "None")]

    def shows(self, what: str) -> bool:
        return any(s.label.startswith(f"Show {what}") and s.value.lower() == "true" for s in self.settings)

    def require_everyone(self, events: str) -> None:
        """Refuse an export of some causes, races or the like. In natality, sex is the baby's."""
        for setting in self.filters:
            kind = dimension(setting.label)
            if kind is None or (kind == "sex" and events == "births" and ";" not in setting.value):
                need = (
                    "Survival needs all deaths, from all causes" if events == "deaths" else "Fertility needs all births"
                )
                self.refuse(setting, f"{need}. Export it again with nothing selected under {setting.label}.")
            if kind == "year" and re.search(r"[A-Z][a-z]{2}\.?, \d{4}", setting.value):
                self.refuse(setting, "Rates need whole years. Export it again without selecting months.")

    def sex(self) -> str | None:
        setting = self.limit("sex")
        return setting.value.lower() if setting and setting.value.lower() in ("female", "male") else None

    def places(self) -> list[str]:
        setting = self.limit("state", "county")
        return re.findall(r"\((\d{2}|\d{5})\)", setting.value) if setting else [NATION]

    def ages(self) -> set[int] | None:
        """The ages selected, or None for all."""
        setting = self.limit("age")
        if setting is None:
            return None
        spans = [span for label in setting.value.split(";") if (span := age_span(label.strip()))]
        return {age for low, high in spans for age in range(low, max(low, high) + 1)}

    def pooled_years(self) -> tuple[int, int] | None:
        """The last year and the number of years."""
        if setting := self.limit("year"):
            years = sorted({int(year) for year in re.findall(r"\d{4}", setting.value)})
            if "partial" in setting.value or not years or len(years) != years[-1] - years[0] + 1:
                self.refuse(setting, "Pooled years must be whole and consecutive. Export it again grouped by year.")
            return years[-1], len(years)
        dataset = next((setting.value for setting in self.settings if setting.label == "Dataset"), "")
        found = re.search(r"(\d{4})-(\d{4})", dataset)
        return (int(found[2]), int(found[2]) - int(found[1]) + 1) if found else None
