"""The [counties] section, which the rates stage follows too."""

from typing import TYPE_CHECKING, Annotated, Any, Literal, Self

from pydantic import Field, field_validator, model_validator

from countycast.core.declaration import STEP
from countycast.core.settings import Outline, Section, StageSettings, Year
from countycast.counties.trajectories import Trajectory, number_or_path

CountyMethod = Literal["calibrated", "maine-2016", "maine-2021"]


_MIGRATION_WORDS = {"none": 0.0, "half": 0.5, "full": 1.0}

if TYPE_CHECKING:
    People = Trajectory
    Multiple = Trajectory
    Improvement = Trajectory
else:
    People = number_or_path(Annotated[float, Field(allow_inf_nan=False)])
    Multiple = number_or_path(Annotated[float, Field(ge=0, le=3)])
    Improvement = number_or_path(Annotated[float, Field(ge=-0.05, le=0.05)])


class Assumptions(Section):
    fertility: Multiple = 1.0
    mortality_improvement: Improvement | None = None
    migration: Multiple = 1.0
    immigration: People | None = None
    net_migration: People | None = None
    county_net_migration: dict[str, People] = Field(default={})

    @field_validator("migration", mode="before")
    @classmethod
    def _in_words(cls, migration: Any) -> Any:
        if isinstance(migration, str) and migration not in _MIGRATION_WORDS:
            raise ValueError(f'"{migration}" will not do. Give "none", "half", "full" or a multiple')
        return _MIGRATION_WORDS[migration] if isinstance(migration, str) else migration

    @model_validator(mode="after")
    def _migration_once(self) -> Self:
        if self.immigration is not None and self.net_migration is not None:
            raise ValueError("net_migration already includes immigration. Keep one of the two")
        return self

    @property
    def changed(self) -> dict[str, Any]:
        return self.model_dump(exclude_defaults=True)

    @property
    def sets_migration(self) -> bool:
        return bool(self.changed.keys() - {"fertility", "mortality_improvement"})


class Counties(StageSettings):
    method: CountyMethod = "calibrated"
    control: Literal["national_projection", "state_projection"] | None = None
    rebase: bool = True
    leave_out: list[Year] = Field(default=[])
    jobs_filled_by_migrants: Annotated[float, Field(ge=0, le=1)] = 0.0
    scale_migration: bool = False
    assumptions: Assumptions = Assumptions()

    @model_validator(mode="after")
    def _fit_together(self) -> Self:
        # The Maine methods' death rates are constant, so saying that assumes nothing.
        assumes = self.assumptions.changed not in ({}, {"mortality_improvement": 0})
        if self.method != "calibrated" and (self.control or assumes or self.leave_out):
            raise ValueError(
                f"{self.method} has no control or assumptions, and leaves no year out. Remove them, or set "
                'method = "calibrated"'
            )
        if self.method == "calibrated" and self.scale_migration:
            raise ValueError("scale_migration is for the Maine methods, whose migration is the ACS's. Remove it")
        if self.control and self.assumptions.sets_migration:
            raise ValueError("migration assumptions move the totals that control would fix. Keep one of the two")
        return self

    def sets_steps(self, project: Outline) -> bool:
        return "county_cohorts" not in project.given

    def fit(self, project: Outline) -> None:
        if self.sets_steps(project) and not project.years and (over := (project.end_year - project.base_year) % STEP):
            below = project.end_year - over
            choices = " or ".join(str(year) for year in (below, below + STEP) if year > project.base_year)
            raise ValueError(
                f"counties are projected in five-year steps from base_year. Set end_year to {choices}, or add "
                'years = "annual"'
            )
        if (given := {"county_totals", "county_cohorts"} & set(project.given)) and (
            self.control or self.assumptions.sets_migration
        ):
            raise ValueError(
                f"given {min(given)} fix the totals. Remove control and migration assumptions from [counties]"
            )
        if self.jobs_filled_by_migrants:
            if "county_employment" not in project.given:
                raise ValueError('jobs_filled_by_migrants needs county_employment = "<file>" under [given]. Add it')
            if given or self.control or self.assumptions.sets_migration or self.method != "calibrated":
                raise ValueError(
                    "jobs_filled_by_migrants sets the migration of calibrated, so it cannot go with another method, a "
                    "control, given county figures or migration assumptions. Keep one"
                )
        if self.control and self.control not in project.inputs:
            raise ValueError(f'control needs {self.control} = "<file>" under [inputs]. Add it')
