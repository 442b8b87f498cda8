"""The [counties] section, which the rates stage follows too."""

from typing import Annotated, Literal, Self

from pydantic import Field, model_validator

from countycast.core.declaration import STEP
from countycast.core.settings import Outline, Section, StageSettings

CountyMethod = Literal["calibrated", "maine-2016", "maine-2021"]
People = Annotated[float, Field(allow_inf_nan=False)]


class Assumptions(Section):
    fertility: Annotated[float, Field(ge=0, le=3)] = 1.0
    mortality_improvement: Annotated[float, Field(ge=-0.05, le=0.05)] = 0.0
    net_migration: People | None = None
    county_net_migration: dict[str, People] = Field(default={})


class Counties(StageSettings):
    method: CountyMethod = "calibrated"
    control: Literal["national_projection", "state_projection"] | None = None
    scale_migration: bool = False
    assumptions: Assumptions = Assumptions()

    @property
    def is_what_if(self) -> bool:
        return self.assumptions.model_dump() != Assumptions().model_dump()

    @model_validator(mode="after")
    def _fit_together(self) -> Self:
        if self.method != "calibrated" and (self.control or self.is_what_if):
            raise ValueError(f'{self.method} has no control or assumptions. Remove them, or set method = "calibrated"')
        if self.method == "calibrated" and self.scale_migration:
            raise ValueError("scale_migration is for the Maine methods, whose migration is the ACS's. Remove it")
        if self.control and self.is_what_if:
            raise ValueError("assumptions move the totals that control would fix. Keep one of the two")
        return self

    def sets_steps(self, project: Outline) -> bool:
        return "county_cohorts" not in project.given

    def fit(self, project: Outline) -> None:
        if self.sets_steps(project) and (over := (project.end_year - project.base_year) % STEP):
            below = project.end_year - over
            choices = " or ".join(str(year) for year in (below, below + STEP) if year > project.base_year)
            raise ValueError(f"counties are projected in five-year steps from base_year. Set end_year to {choices}")
        if (given := {"county_totals", "county_cohorts"} & set(project.given)) and (self.control or self.is_what_if):
            raise ValueError(f"given {min(given)} fix the totals. Remove control and assumptions from [counties]")
        if self.control and self.control not in project.inputs:
            raise ValueError(f'control needs {self.control} = "<file>" under [inputs]. Add it')
