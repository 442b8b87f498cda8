"""Which tables a project builds, from what, and which suites guard each."""

from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from functools import cached_property
from importlib import import_module
from typing import NamedTuple

import pandas as pd

from assets import sources
from assets.build.step import GROUPS, Step
from countycast.core.declaration import STEP
from countycast.core.errors import InputError
from countycast.core.ledger import Ledger
from countycast.files.paths import digest
from countycast.inputs.adopted_forecasts import given_years
from countycast.project.model import Project
from countycast.project.stages import GIVABLE, INPUTS, PUBLISHED, SECTION_OF_STAGE, STAGE_NAMES, STAGE_OF_GIVEN
from countycast.release.manifest import code_hash, package_versions
from expectations.checking.catalogue import SUITES
from expectations.checking.declared import declared_suites
from expectations.checking.suite import Scope, Suite, call_with
from expectations.own.suites import OwnSuite

_STAGE_MODULES = (sources, *(import_module(f"assets.{name}") for name in STAGE_NAMES))


class Check(NamedTuple):
    suite: Suite | OwnSuite
    tables: tuple[str, ...]  # those of the project that it looks at


@dataclass(frozen=True)
class Plan:
    project: Project
    steps: dict[str, Step]  # each after those that it needs; `needs` holds all that it reads
    own: tuple[OwnSuite, ...] = field(default=(), kw_only=True)  # the suites under [checks]

    @cached_property
    def years(self) -> list[int]:
        project = self.project
        dated = [table for name, table in GIVABLE.items() if name in project.given and "year" in table.names]
        if project.years:
            # Where the engine is held to a given table, its steps must be among that table's years.
            held = any(name in project.given for step in self.steps.values() for name in step.if_given)
            steps = project.steps if held else []
            return sorted(
                {*project.asked_years(project.end_year), *(year for year in steps if year < project.end_year)}
            )
        if project.runs_in_steps or not dated:
            return list(range(project.base_year, project.end_year + 1, STEP))
        known: dict[str, pd.DataFrame] = {}
        if "town_population" in self.steps[dated[0].name].needs:
            self.build_in_memory("town_population", known)
        given = sources.read_files(dated[0], project, Ledger(), known.get("town_population"))
        return given_years(given, sources.file_names(project, dated[0].name), project.base_year, project.end_year)

    @property
    def scope(self) -> Scope:
        return Scope.of(self.project, self.years)

    @property
    def unused_inputs(self) -> list[str]:
        return [role for role in self.project.inputs if role not in self.steps]

    def recipe(self, step: Step) -> str:
        """A hash of everything but data that decides a table's content."""
        settings = self.project.for_table(step.files, step.stage).model_dump_json()
        return digest(f"{settings} {self.project.follows_latest} {step.description} {_software()}".encode())

    @property
    def check_recipe(self) -> str:
        return digest(f"{self.scope} {_software()}".encode())

    def build(self, step: Step, tables: Mapping[str, pd.DataFrame], ledger: Ledger) -> pd.DataFrame:
        arguments = {name: tables[name] for name in step.arguments}
        context = {
            "project": lambda: self.project.for_table(step.files, step.stage),
            "settings": lambda: getattr(self.project, SECTION_OF_STAGE[step.stage]),
            "steps": lambda: self.project.steps if self.project.years else self.years,
            "years": lambda: self.years,
            "ledger": lambda: ledger,
        }
        return call_with(step.build, arguments, **context)

    def build_in_memory(self, name: str, tables: dict[str, pd.DataFrame]) -> None:
        """Add a table to `tables`, after whatever it needs that is not there. Nothing is checked or recorded."""
        if name not in tables:
            step = self.steps[name]
            for need in step.needs:
                self.build_in_memory(need, tables)
            tables[name] = step.table.conform(self.build(step, tables, Ledger()))

    @cached_property
    def checks(self) -> dict[str, list[Check]]:
        return {name: self._checks(step) for name, step in self.steps.items()}

    def _checks(self, step: Step) -> list[Check]:
        """A suite that compares tables guards whichever of them is built last."""
        name, order = step.table.name, list(self.steps)
        checks = [Check(suite, suite.needs) for suite in declared_suites(step.table)]
        for suite in SUITES:
            if set(suite.needs) <= set(order) and max(suite.needs, key=order.index) == name:
                earlier = [table for table in suite.wants if table in order[: order.index(name)]]
                checks.append(Check(suite, (*suite.needs, *earlier)))
        return checks + [Check(suite, (name,)) for suite in self.own if suite.table.name == name]


def _software() -> str:
    return f"{code_hash()} {package_versions()}"


def make_plan(project: Project) -> Plan:
    possible = {step.table.name: step for module in _STAGE_MODULES for step in module.steps(project)}
    possible |= {step.table.name: step for step in sources.given_steps(project)}
    steps: dict[str, Step] = {}

    def add(step: Step) -> None:
        if step.table.name in steps:
            return
        if absent := [name for name in step.needs if name not in possible]:
            raise InputError(f"{project.file}: {step.table.name} needs {absent[0]}. {_how_to_get(absent[0])}")
        optional = [name for name in step.wants if name in possible] + [n for n in step.if_given if n in project.given]
        needs = (*step.needs, *optional)
        for name in needs:
            add(possible[name])
        steps[step.table.name] = replace(step, needs=needs)

    for step in sorted(possible.values(), key=lambda step: GROUPS.index(step.stage)):
        if step.table.name in PUBLISHED:
            add(step)
    if all(step.stage == "sources" for step in steps.values()):
        raise InputError(f"{project.file}: there is nothing to build. Add a stage's section, such as [counties].")
    # Sources need only one another, so they can all go first.
    return Plan(project, dict(sorted(steps.items(), key=lambda item: item[1].stage != "sources")))


def _how_to_get(name: str) -> str:
    if name in INPUTS:
        return f'Add {name} = "<file>" under [inputs].'
    return f'Add a [{STAGE_OF_GIVEN[name]}] section, or {name} = "<file>" under [given].'
