"""How a table's asset is declared."""

import inspect
from collections.abc import Callable
from dataclasses import dataclass

import pandas as pd

from countycast.core.declaration import Table
from countycast.project.stages import STAGE_NAMES
from expectations.checking.suite import table_parameters

GROUPS = ("sources", *STAGE_NAMES, "release")  # of assets, in the order that they are built
Build = Callable[..., pd.DataFrame]


@dataclass(frozen=True)
class Step:
    """`build` names the tables that it reads as its parameters.

    It may also ask for project, settings, ledger, years (those to publish) and steps (those that methods work in).
    """

    table: Table
    stage: str
    description: str
    build: Build
    needs: tuple[str, ...] = ()
    wants: tuple[str, ...] = ()  # read if the project has them
    if_given: tuple[str, ...] = ()  # read only if given; otherwise they are built from this table
    files: str = ""  # the role or given table whose files it reads

    @property
    def arguments(self) -> list[str]:
        """The tables that `build` takes. It may need others only to be built first."""
        return [name for name in self.needs if name in inspect.signature(self.build).parameters]


def step(table: Table, stage: str, if_given: tuple[str, ...] = ()) -> Callable[[Build], Step]:
    """The function's docstring is the asset's description, for the auditor who clicks on it."""

    def declare(build: Build) -> Step:
        needs, wants = table_parameters(build, ["project", "settings", "steps", "years", "ledger", *if_given])
        return Step(table, stage, inspect.getdoc(build) or "", build, needs, wants, if_given)

    return declare
