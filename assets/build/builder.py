"""Building and checking a plan's tables in a staging folder, redoing only what has changed. It needs no Dagster."""

import re
from collections.abc import Collection, Sequence
from pathlib import Path

import pandas as pd

from assets.build.plan import Check, Plan
from assets.build.step import Step
from assets.sources import file_names
from countycast.core.errors import CheckError, InputError
from countycast.core.ledger import Kind, Ledger, redact
from countycast.core.release_tables import ADJUSTMENTS, CHECKS
from countycast.files.paths import sha256
from countycast.project.model import Project
from countycast.project.stages import PUBLISHED
from countycast.rates.history import counties_of
from countycast.release.staging import Origin, Receipt, Staging, describe_failure, notes_of
from countycast.report.page import OBSERVED
from expectations.checking.catalogue import EVIDENCE
from expectations.checking.results import results, withheld
from expectations.own.suites import OwnSuite, project_suites


class Builder:
    def __init__(self, plan: Plan, out: Path) -> None:
        self.out, self.staging = out, Staging(out)
        self._built_first = list(plan.steps)
        steps = dict(plan.steps)
        for table, build in ((ADJUSTMENTS, self._adjustments), (CHECKS, self._checks)):
            steps[table.name] = Step(table, "release", table.description, build, tuple(steps))
        own = project_suites(plan.project, {name: step.table for name, step in steps.items()})
        self.plan = Plan(plan.project, steps, own=own)
        self._dated: dict[str, Plan] = {}

    def dated(self) -> Plan:
        """The plan with its real years. "latest" is read from the staged population, so loading it reads no data."""
        if not self.plan.project.follows_latest:
            return self.plan
        found = self.staging.hashes(["population"])["population"]
        if found not in self._dated:
            rows = self.staging.read(self.plan.steps["population"].table, found)
            years = counties_of(rows, self.plan.project.states)["year"]
            project = self.plan.project.at_year(int((years if len(years) else rows["year"]).max()))
            self._dated[found] = Plan(project, self.plan.steps, own=self.plan.own)
        return self._dated[found]

    def _plan_for(self, step: Step) -> Plan:
        return self.plan if step.stage == "sources" else self.dated()

    def origin(self, step: Step) -> Origin:
        plan = self._plan_for(step)
        recipe = plan.recipe(step) + ("" if step.stage == "sources" else str(plan.years))
        notes = map(notes_of, step.needs) if step.table is ADJUSTMENTS else ()
        files = file_hashes(plan.project, step.files) if step.files else []
        if step.table is CHECKS:
            files = [[f"{suite.file} ({suite.severity})", suite.sha256] for suite in plan.own]
        return Origin(recipe, self.staging.hashes([*step.needs, *notes]), files)

    def build(self, name: str) -> tuple[Origin, bool]:
        """Bring a table up to date. Returns what it is built from, and whether it had to be computed."""
        step = self.plan.steps[name]
        try:
            origin = self.origin(step)
            try:
                self.staging.require_current(name, origin)
                return origin, False
            except CheckError:
                self._compute(step, origin)
                return origin, True
        except InputError as error:
            raise InputError(with_files(str(error), self.plan.project)) from error

    def _compute(self, step: Step, origin: Origin) -> None:
        plan, name, ledger = self._plan_for(step), step.table.name, Ledger(step.stage, step.table.name)
        later = list(plan.steps)[list(plan.steps).index(name) :]
        wanted = [{*plan.steps[n].arguments, *(t for c in self.plan.checks[n] for t in c.tables)} for n in later]
        self.staging.forget(keep={*EVIDENCE, *OBSERVED, *PUBLISHED}.union(*wanted))
        tables = {need: self.staging.read(plan.steps[need].table, origin.tables[need]) for need in step.arguments}
        frame = plan.build(step, tables, ledger)
        if step.files and file_hashes(plan.project, step.files) != origin.files:
            raise InputError(f"{file_names(plan.project, step.files)}: changed while it was being read. Run again.")
        self.staging.write(step.table, frame, ledger, origin, plan.project.name)

    def _check_recipe(self, name: str, check: Check) -> str:
        # A source's suites don't look at the years, which may not be known yet.
        step = self.plan.steps[name]
        recipe = self.plan.recipe(step) if step.stage == "sources" else self.dated().check_recipe
        return recipe + (f" {check.suite.sha256} {check.suite.severity}" if isinstance(check.suite, OwnSuite) else "")

    def receipt(self, name: str, check: Check) -> Receipt:
        hashes = self.staging.hashes(check.tables)
        return self.staging.read_receipt(name, check.suite.name, self._check_recipe(name, check), hashes)

    def check(self, name: str, check: Check) -> Receipt:
        """A suite's results, which are worked out unless they are on record for these same bytes."""
        try:
            return self.receipt(name, check)
        except CheckError:
            hashes = self.staging.hashes(check.tables)
        tables = {table: self.staging.read(self.plan.steps[table].table, hashes[table]) for table in hashes}
        rows = results(check.suite, name, tables, lambda: self.dated().scope, every_row=False)
        receipt = Receipt(self._check_recipe(name, check), hashes, rows)
        self.staging.write_receipt(name, check.suite.name, receipt)
        return receipt

    def passed(self, names: Sequence[str]) -> list[Receipt]:
        """Refuses at the first table with a failed suite, which explains why later ones were never run."""
        receipts = []
        for name in names:
            own = [self.receipt(name, check) for check in self.plan.checks[name]]
            if errors := [row for receipt in own for row in receipt.errors]:
                raise CheckError("\n".join(map(describe_failure, errors)))
            receipts += own
        return receipts

    def require_ready(self, name: str) -> Origin:
        self.passed([name])
        origin = self.origin(self.plan.steps[name])
        self.staging.require_current(name, origin)
        return origin

    def stale(self, also: Collection[str] = ()) -> list[str]:
        """The tables that must be built or checked again, with all that follows from them."""
        found: list[str] = []
        for name, step in self.plan.steps.items():
            dates = ["population"] if self.plan.project.follows_latest and step.stage != "sources" else []
            looked_at = {*step.needs, *dates, *(table for check in self.plan.checks[name] for table in check.tables)}
            try:
                if name in also or looked_at.intersection(found):
                    found.append(name)
                else:
                    self.require_ready(name)
            except (CheckError, InputError):
                found.append(name)
        return found

    def _adjustments(self) -> pd.DataFrame:
        unused = Ledger("sources", "")
        unused.record(Kind.INPUT_UNUSED, cell=self.plan.unused_inputs)
        rows = pd.concat([unused.frame(), *map(self.notes, self._built_first)], ignore_index=True)
        return redact(rows, self.plan.project.restricted)

    def notes(self, name: str) -> pd.DataFrame:
        """The adjustments that were made in building one table."""
        return self.staging.read(ADJUSTMENTS, name=notes_of(name))

    def _checks(self) -> pd.DataFrame:
        names, restricted = [*self._built_first, ADJUSTMENTS.name], set(self.plan.project.restricted)
        checks = [check for name in names for check in self.plan.checks[name]]
        rows = []
        for check, receipt in zip(checks, self.passed(names), strict=True):
            rows += withheld(check.suite, receipt.results) if restricted & set(check.tables) else receipt.results
        return pd.DataFrame(rows)


def file_hashes(project: Project, name: str) -> list[list[str]]:
    return [[file.label, sha256(file.path)] for file in project.files(name)]


def with_files(message: str, project: Project) -> str:
    """Methods and suites know tables, not files, so say which files the tables in a message came from."""
    try:
        files = project.all_files()
    except InputError:
        return message
    if any(message.startswith(file.label) for found in files.values() for file in found):
        return message
    named = [name for name in files if re.search(rf"\b{name}\b", message)]
    return "\n".join([message, *(f"  {name} is read from {file_names(project, name)}" for name in named)])
