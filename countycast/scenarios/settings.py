"""The [scenarios] section."""

from collections.abc import Sequence
from typing import Annotated, Any, Self

from pydantic import Field, field_validator, model_validator

from countycast.core.declaration import STEP
from countycast.core.settings import Calendar, Outline, Section, StageSettings, Year
from countycast.scenarios import rpa

Percentile = Annotated[float, Field(ge=0, le=100)]


class Group(Section):
    density: Percentile
    growth: Percentile
    factor: Annotated[float, Field(gt=0, le=1)]


class Scenarios(StageSettings):
    reference: str | None = None
    original_reference: str | None = None
    extend_from: Year
    end_year: Year
    dampening: bool = True
    additivity: bool = True
    rebase: bool | None = None
    groups: dict[str, Group] = Field({}, validate_default=True)

    @field_validator("groups", mode="before")
    @classmethod
    def _over_the_papers(cls, groups: Any) -> Any:
        if not isinstance(groups, dict) or not all(isinstance(group, dict) for group in groups.values()):
            raise ValueError("give each group a table, such as hi = { factor = 0.8 }")
        changed = {name.lower(): group for name, group in groups.items()}
        for name in changed.keys() - rpa.PAPER_GROUPS:
            raise ValueError(f'unknown group "{name}". Choose from: {", ".join(rpa.PAPER_GROUPS)}')
        return {name: group._asdict() | changed.get(name, {}) for name, group in rpa.PAPER_GROUPS.items()}

    @model_validator(mode="after")
    def _fit_together(self) -> Self:
        for direction in (rpa.INCREASING, rpa.DECREASING):
            cuts = [self.groups[name].density for name in direction]
            if cuts != sorted(cuts, reverse=True):
                raise ValueError(f"the density cut points of {', '.join(direction)} must fall in that order")
        if max(self.groups[n].growth for n in rpa.DECREASING) >= min(self.groups[n].growth for n in rpa.INCREASING):
            raise ValueError("the growth cut points of hd, md and ld must lie below those of hi, mi and li")
        return self

    @classmethod
    def dated(cls, written: dict[str, Any], calendar: Calendar) -> dict[str, Any]:
        if not isinstance(end := calendar.end_year, int):
            return written
        years = {key: calendar.on_a_step(written.get(key, end)) for key in ("extend_from", "end_year")}
        if calendar.latest is not None and isinstance(years["extend_from"], int):
            years["extend_from"] = min(years["extend_from"], end)
        return written | years

    def fit(self, project: Outline) -> None:
        if self.end_year < self.extend_from or ((self.end_year - self.extend_from) % STEP and not project.years):
            raise ValueError(
                f"scenarios: end_year must be extend_from ({self.extend_from}) or whole five-year steps after it"
            )
        if self.rebase is None:  # given counties are often a forecast themselves, with no observed base to keep
            self.rebase = not {"county_totals", "county_cohorts"} & set(project.given)
        if self.rules.dampened and "land_area" not in project.inputs:
            raise ValueError('dampening needs land_area = "<file>" under [inputs]. Add it, or set dampening = false')
        if self.original_reference and "original_scenarios" not in project.inputs:
            raise ValueError('original_reference needs original_scenarios = "<file>" under [inputs]. Add it')

    def last_year(self, project: Outline) -> int:
        return self.end_year

    @property
    def later_years(self) -> list[int]:
        return list(range(self.extend_from + STEP, self.end_year + 1, STEP))

    def years(self, project: Outline, projected: Sequence[int]) -> list[int]:
        """The published years, and the steps that the extension rests on."""
        years = {year for year in projected if year <= self.extend_from} | set(self.later_years)
        if project.years:
            years |= {year for year in project.asked_years(self.end_year) if year > self.extend_from}
            if self.end_year > self.extend_from and not {"county_totals", "county_cohorts"} & set(project.given):
                years |= {self.extend_from - STEP, self.extend_from} & set(project.steps)
        return sorted(years)

    @property
    def rules(self) -> rpa.Rules:
        groups = {name: rpa.Group(**group.model_dump()) for name, group in self.groups.items()}
        return rpa.Rules(self.extend_from, groups, self.dampening and self.end_year > self.extend_from, self.additivity)
