"""Running a release's suites again, from the release alone."""

import zipfile
from collections.abc import Iterator
from dataclasses import dataclass, field, replace
from pathlib import Path

import pandas as pd
import pyarrow as pa

from assets.build.builder import Builder
from assets.build.plan import Check, Plan, make_plan
from countycast.core.release_tables import CHECKS
from countycast.project.stages import PUBLISHED
from countycast.release.manifest import code_hash
from countycast.release.parquet import from_parquet
from countycast.release.staging import describe_failure
from countycast.release.stored import Release
from expectations.checking import evidence
from expectations.checking.results import results, withheld
from expectations.checking.runner import prepare
from expectations.checking.suite import Scope, Validation
from expectations.own.stored import stored_suites
from expectations.own.suites import OwnSuite


@dataclass
class Findings:
    faults: list[str] = field(default_factory=list)
    suites: int = 0
    expectations: int = 0
    warnings: int = 0


def stored_tables(release: Release, restricted: bool) -> dict[str, pd.DataFrame]:
    """A release's tables and evidence. An unreadable file is left out, and its hash reports it."""
    tables: dict[str, pd.DataFrame] = {}
    for path in [*(release.restricted_at_hand if restricted else ()), *release.files]:
        try:
            if not path.is_file():
                continue
            if path.name == evidence.FILE:
                # Evidence must not stand in for the table that readers get.
                tables |= {n: rows for n, rows in evidence.unpack(path.read_bytes()).items() if n not in PUBLISHED}
            elif path.stem in PUBLISHED:
                tables[path.stem] = from_parquet(PUBLISHED[path.stem], path.read_bytes())
        except (OSError, zipfile.BadZipFile, pa.ArrowException, TypeError, ValueError):
            continue
    return tables


class Audit:
    def __init__(self, release: Release) -> None:
        self.release, project = release, release.project
        self.scope = Scope.of(project, release.years)
        self.tables = stored_tables(release, restricted=True)
        self.same_code = release.manifest["code_sha256"] == code_hash()
        steps = Builder(make_plan(project), Path()).plan.steps
        # An earlier version's table is held to the columns that it had.
        self._earlier = (
            {}
            if self.same_code
            else {
                name: replace(step, table=step.table.only(self.tables[name].columns))
                for name, step in steps.items()
                if name in PUBLISHED and name in self.tables and not set(step.table.names) <= set(self.tables[name])
            }
        )
        steps |= self._earlier
        whole = {name: step.table for name, step in steps.items() if name in PUBLISHED and name in self.tables}
        own, self.not_rerun, self._refusals = stored_suites(release, whole)
        self.plan = Plan(project, steps, own=tuple(own))

    def _applies(self, name: str, check: Check) -> bool:
        """Another version's release lacks the evidence or the columns for suites that it did not have."""
        if not set(check.tables) <= set(self.tables):
            return False
        if isinstance(check.suite, OwnSuite):
            return True
        blocks = check.suite.severity == "error" and not self._earlier.keys() & check.tables
        if self.same_code or blocks or CHECKS.name not in self.tables:
            return True
        recorded = self.tables[CHECKS.name]
        return bool(((recorded["table"] == name) & (recorded["suite"] == check.suite.name)).any())

    def checks(self) -> Iterator[tuple[str, Check, dict[str, pd.DataFrame]]]:
        for name, checks in self.plan.checks.items():
            for check in checks:
                if name in PUBLISHED and self._applies(name, check):
                    yield name, check, {table: self.tables[table] for table in check.tables}

    def validations(self) -> dict[str, Validation]:
        found = {}
        for name, check, tables in self.checks():
            parts = list(check.suite.parts()) if isinstance(check.suite, OwnSuite) else [check.suite]
            for number, part in enumerate(parts, 1):
                label = f"{name}.{part.name}" + (f"-{number}" if len(parts) > 1 else "")
                found[label] = prepare(part, tables, lambda: self.scope)
        return {name: validation for name, validation in found.items() if not isinstance(validation, str)}

    def run(self) -> Findings:
        findings, rows = Findings(list(self._refusals)), []
        published, restricted = [], set(self.plan.project.restricted)
        for name, check, tables in self.checks():
            found = results(check.suite, name, tables, lambda: self.scope, every_row=True)
            rows += found
            published += withheld(check.suite, found) if restricted & set(check.tables) else found
            findings.suites += 1
        failed = [row for row in rows if not row["success"]]
        findings.faults += [describe_failure(row) for row in failed if row["severity"] == "error"]
        findings.expectations, findings.warnings = len(rows), sum(row["severity"] == "warning" for row in failed)

        # Another version may have other suites, so only this one's results can be expected to match.
        if not findings.faults and CHECKS.name in self.tables and self.same_code:
            recorded, again = self.tables[CHECKS.name], pd.DataFrame(published, columns=CHECKS.names)
            recorded = recorded.merge(again[["table", "suite"]].drop_duplicates())
            both = pd.concat([recorded, again[again["table"] != CHECKS.name]]).drop_duplicates(keep=False)
            for table, suite in both[["table", "suite"]].drop_duplicates().itertuples(index=False):
                findings.faults.append(f"{table}, suite {suite}: the result is not the one recorded in checks.")
        return findings
