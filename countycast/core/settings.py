"""The sections of a project file: each stage's settings."""

from collections.abc import Sequence
from typing import Annotated, Any, Literal, Self

from pydantic import AfterValidator, BaseModel, BeforeValidator, ConfigDict, Field, field_validator, model_validator

from countycast.core.declaration import STEP
from countycast.core.errors import suggest
from countycast.employment.tables import ALL_SECTORS, ANNUAL, SUPERSECTORS
from countycast.scenarios import rpa


def _ascending(years: list[int]) -> list[int]:
    if len(years) != 2 or years[0] >= years[1]:
        raise ValueError("give the first and last year, such as [2014, 2018]")
    return years


def as_entries(value: Any) -> list[Any]:
    entries = value if isinstance(value, list) else [value]
    return [entry if isinstance(entry, dict) else {"path": entry} for entry in entries]


class Section(BaseModel):
    model_config = ConfigDict(extra="forbid", strict=True)

    @model_validator(mode="before")
    @classmethod
    def _only_known_keys(cls, given: Any) -> Any:
        for key in given if isinstance(given, dict) else ():
            if key not in cls.model_fields:
                raise ValueError(f'unknown key "{key}". {suggest(key, cls.model_fields)}')
        return given


Year = Annotated[int, Field(ge=1790, le=2200)]
History = Annotated[list[Year], AfterValidator(_ascending)]


class Entry(Section):
    path: Annotated[str, Field(min_length=1)]
    vintage: Year | None = None
    scenario: Annotated[str, Field(min_length=1)] | None = None


Entries = Annotated[list[Entry], BeforeValidator(as_entries), Field(min_length=1)]
CountyMethod = Literal["calibrated", "maine-2016", "maine-2021"]
People = Annotated[float, Field(allow_inf_nan=False)]


class Assumptions(Section):
    fertility: Annotated[float, Field(ge=0, le=3)] = 1.0
    mortality_improvement: Annotated[float, Field(ge=-0.05, le=0.05)] = 0.0
    net_migration: People | None = None
    county_net_migration: dict[str, People] = {}


class Counties(Section):
    method: CountyMethod = "calibrated"
    control: Literal["national_projection", "state_projection"] | None = None
    assumptions: Assumptions = Assumptions()

    @property
    def is_what_if(self) -> bool:
        return self.assumptions.model_dump() != Assumptions().model_dump()

    @model_validator(mode="after")
    def _fit_together(self) -> Self:
        if self.method != "calibrated" and (self.control or self.is_what_if):
            raise ValueError(f'{self.method} has no control or assumptions. Remove them, or set method = "calibrated"')
        if self.control and self.is_what_if:
            raise ValueError("assumptions move the totals that control would fix. Keep one of the two")
        return self


class Towns(Section):
    method: Literal["share-trend", "growth-share"] = "share-trend"
    history: History | None = None


class Households(Section):
    pass


class Employment(Section):
    quarter: Literal[1, 2, 3, 4, "annual"] = 3
    history: History | None = None
    confidential: bool = False
    sectors: dict[str, list[str]] = {
        "manufacturing": ["31-33"],
        "recreation": ["71", "72"],
        "retail": ["44-45"],
        "services": ["51", "52", "53", "54", "55", "56", "61", "62", "81"],
    }

    @property
    def period(self) -> str:
        """The quarter as `qcew` writes it."""
        return ANNUAL if self.quarter == "annual" else str(self.quarter)

    @field_validator("sectors", mode="before")
    @classmethod
    def _each_code_once(cls, sectors: Any) -> Any:
        if not isinstance(sectors, dict) or not all(isinstance(codes, list) for codes in sectors.values()):
            raise ValueError('give each sector a list of NAICS sectors, such as retail = ["44-45"]')
        if any(name.lower() == ALL_SECTORS for name in sectors):
            raise ValueError(f'"{ALL_SECTORS}" means all sectors together. Choose another name')
        codes = [str(code) for group in sectors.values() for code in group]
        for code in codes:
            if code not in SUPERSECTORS:
                raise ValueError(f'"{code}" is not a NAICS sector. Choose from: {", ".join(SUPERSECTORS)}')
            if codes.count(code) > 1:
                raise ValueError(f'"{code}" is listed twice, so its jobs would count twice. Keep one')
        return {name: [str(code) for code in group] for name, group in sectors.items()}


class Taz(Section):
    decline_zones: Annotated[int, Field(ge=1)] = 12


Percentile = Annotated[float, Field(ge=0, le=100)]


class Group(Section):
    density: Percentile
    growth: Percentile
    factor: Annotated[float, Field(gt=0, le=1)]


class Scenarios(Section):
    reference: str | None = None
    original_reference: str | None = None
    extend_from: Year
    end_year: Year
    dampening: bool = True
    additivity: bool = True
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
        if self.end_year < self.extend_from or (self.end_year - self.extend_from) % STEP:
            raise ValueError(f"end_year must be extend_from ({self.extend_from}) or whole five-year steps after it")
        for direction in (rpa.INCREASING, rpa.DECREASING):
            cuts = [self.groups[name].density for name in direction]
            if cuts != sorted(cuts, reverse=True):
                raise ValueError(f"the density cut points of {', '.join(direction)} must fall in that order")
        if max(self.groups[n].growth for n in rpa.DECREASING) >= min(self.groups[n].growth for n in rpa.INCREASING):
            raise ValueError("the growth cut points of hd, md and ld must lie below those of hi, mi and li")
        return self

    @property
    def later_years(self) -> list[int]:
        return list(range(self.extend_from + STEP, self.end_year + 1, STEP))

    def years(self, projected: Sequence[int]) -> list[int]:
        return [year for year in projected if year <= self.extend_from] + self.later_years

    @property
    def rules(self) -> rpa.Rules:
        groups = {name: rpa.Group(**group.model_dump()) for name, group in self.groups.items()}
        return rpa.Rules(self.extend_from, groups, self.dampening and bool(self.later_years), self.additivity)


class Refresh(Section):
    warn_percent: Annotated[float, Field(gt=0)] = 5.0
    folder: Annotated[str, Field(min_length=1)] = "data"
    base_url: Annotated[str, Field(pattern=r"^https?://")] = "https://www2.census.gov"
    schedule: str | None = None
    settle_seconds: Annotated[int, Field(ge=1)] = 15
