"""What a back-test declares, and the project as it would have been at a launch."""

from collections.abc import Callable, Iterable
from dataclasses import dataclass
from functools import cached_property
from typing import Any, NamedTuple

import pandas as pd

from assets.build.plan import Plan, make_plan
from countycast.backtest.tables import STAGE_FORECASTS, STAGE_SCORES
from countycast.core.declaration import STEP, Table
from countycast.core.errors import InputError
from countycast.project.model import Project

Note = Callable[[str], None]
Tables = dict[str, pd.DataFrame]
_DEFAULT_LAUNCHES = 3


class Untestable(InputError):
    """Why a back-test, or one of its launches, is left out. It is an error only if nothing else can be scored."""


class Trials(NamedTuple):
    launches: list[int]  # those that the data can test, in order
    forecasts: Callable[[int, Note], Iterable[pd.DataFrame]]  # each method's rows from one launch

    @property
    def default_launches(self) -> list[int]:
        return [year for year in self.launches if (self.launches[-1] - year) % STEP == 0][-_DEFAULT_LAUNCHES:]


@dataclass(frozen=True, eq=False)
class Backtest:
    name: str  # a plural, such as "towns"
    role: str  # it runs in a project that has this input
    prepare: Callable[[Project], Trials]
    score: Callable[[pd.DataFrame], pd.DataFrame]
    show: Callable[[pd.DataFrame], None]  # prints the scores
    forecasts: Table = STAGE_FORECASTS
    scores: Table = STAGE_SCORES
    other_role: str = ""  # serves where the project lacks `role`

    def role_in(self, project: Project) -> str:
        return self.other_role if self.role not in project.inputs and self.other_role in project.inputs else self.role


@dataclass(frozen=True)
class _PastPlan(Plan):
    """Its years are the trial's, and not those of a given file."""

    trial_years: list[int]

    @cached_property
    def years(self) -> list[int]:
        return self.trial_years


def build_past(
    project: Project, years: list[int], sections: dict[str, Any], known: Tables, given: Tables, names: Iterable[str]
) -> Tables:
    """The tables `names`, by the steps of a project with only these sections, inputs and given tables."""
    past = Project.model_validate({"name": project.name, "base_year": years[0], "end_year": years[-1]} | sections)
    # The tables are all in hand, so no file is listed.
    files: dict[str, Any] = {"inputs": {role: [] for role in known}, "given": {name: [] for name in given}}
    plan = make_plan(past.model_copy(update=files | {"states": project.states, "recode": project.recode}))
    plan, tables = _PastPlan(plan.project, plan.steps, years), known | given
    for name in names:
        plan.build_in_memory(name, tables)
    return tables
