"""What the sections of a project file are made of."""

from typing import Annotated, Any, Literal, NamedTuple

from pydantic import AfterValidator, BaseModel, BeforeValidator, ConfigDict, Field, field_validator, model_validator

from countycast.core.declaration import STEP
from countycast.core.errors import suggest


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


class SuiteEntry(Section):
    path: Annotated[str, Field(min_length=1)]
    severity: Literal["error", "warning"] = "error"


SuiteEntries = Annotated[list[SuiteEntry], BeforeValidator(as_entries), Field(min_length=1)]


class Outline(Section):
    """The top of a project file: all that a stage's rules may look at."""

    name: Annotated[str, Field(min_length=1)]
    base_year: Year
    end_year: Year
    horizon: Annotated[int, Field(ge=1)] | None = None
    years: Literal["annual"] | Annotated[list[Year], Field(min_length=1)] | None = None
    states: Annotated[list[str], Field(min_length=1)] | None = None
    inputs: dict[str, Entries] = Field(default={})
    given: dict[str, Entries] = Field(default={})
    recode: dict[str, str] = Field(default={})

    @field_validator("years", mode="before")
    @classmethod
    def _annual_or_listed(cls, years: Any) -> Any:
        if years != "annual" and not (isinstance(years, list) and years and all(type(year) is int for year in years)):
            raise ValueError('give "annual", or a list such as [2030, 2040, 2050]')
        return years

    @property
    def steps(self) -> list[int]:
        """Every fifth year from the base, as far as it takes to reach the end."""
        return list(range(self.base_year, self.end_year + STEP, STEP))

    def asked_years(self, last: int) -> list[int]:
        """The years to publish, for a project that has `years`."""
        asked = range(self.base_year, last) if self.years == "annual" else self.years or ()
        return sorted({self.base_year, last, *(year for year in asked if self.base_year < year < last)})


class Calendar(NamedTuple):
    """A project's years while its file is being read."""

    latest: int | None  # the base year, if it follows the latest estimates
    end_year: Any = None
    any_year: bool = False  # whether the project has `years`

    def on_a_step(self, year: Any) -> Any:
        """A moving base year must still reach the years that were asked for."""
        if self.latest is not None and not self.any_year and isinstance(year, int) and year > self.latest:
            return year + (self.latest - year) % STEP
        return year


class StageSettings(Section):
    """A stage's section. A stage overrides whichever of these it has a rule for."""

    @classmethod
    def dated(cls, written: dict[str, Any], calendar: Calendar) -> dict[str, Any]:
        """The section as written, with its years as plain numbers. What is not a year is left for validation."""
        return written

    def fit(self, project: Outline) -> None:
        """Fill in what depends on the rest of the project, and raise ValueError where the two disagree."""

    def advice(self, project: Outline) -> list[str]:
        """Lines for `run` to print about settings that work but could be better."""
        return []

    def last_year(self, project: Outline) -> int:
        return project.end_year

    def sets_steps(self, project: Outline) -> bool:
        """Whether the stage works in five-year steps, whatever years the given tables have."""
        return False

    @property
    def hides_detail(self) -> bool:
        """Whether the tables that are declared `sensitive` must stay out of the release."""
        return False
