"""Running a release's suites again, from the release alone."""

import zipfile
from collections.abc import Iterator
from dataclasses import dataclass, field
from pathlib import Path

import pandas as pd
import pyarrow as pa

from assets.builder import Builder
from assets.plan import Check, make_plan
from countycast.release.manifest import code_hash
from countycast.release.parquet import from_parquet
from countycast.release.staging import describe_failure
from countycast.release.stored import Release
from countycast.tables.outputs import CHECKS
from expectations import evidence
from expectations.runner import prepare, run_suite
from expectations.suite import Scope, Validation


@dataclass
class Findings:
    faults: list[str] = field(default_factory=list)
    suites: int = 0
    expectations: int = 0
    warnings: int = 0


class Audit:
    def __init__(self, release: Release) -> None:
        self.release, project = release, release.project
        self.plan = Builder(make_plan(project), Path()).plan
        self.scope = Scope(release.years, list(project.given), project.scenarios)
        self.tables: dict[str, pd.DataFrame] = {}
        # An unreadable file is reported by its hash. The suites that can still run may say more.
        for name, step in self.plan.steps.items():
            try:
                if name in release:
                    self.tables[name] = from_parquet(step.table, (release.folder / f"{name}.parquet").read_bytes())
            except (OSError, pa.ArrowException, TypeError, ValueError):
                continue
        try:
            self.tables = evidence.unpack((release.folder / evidence.FILE).read_bytes()) | self.tables
        except (OSError, zipfile.BadZipFile, pa.ArrowException):
            return

    def checks(self) -> Iterator[tuple[str, Check, dict[str, pd.DataFrame]]]:
        for name, checks in self.plan.checks.items():
            for check in checks:
                if name in self.release and set(check.tables) <= set(self.tables):
                    yield name, check, {table: self.tables[table] for table in check.tables}

    def validations(self) -> dict[str, Validation]:
        found = {
            f"{name}.{c.suite.name}": prepare(c.suite, tables, lambda: self.scope) for name, c, tables in self.checks()
        }
        return {name: validation for name, validation in found.items() if not isinstance(validation, str)}

    def run(self) -> Findings:
        findings, rows = Findings(), []
        for name, check, tables in self.checks():
            rows += run_suite(check.suite, name, tables, lambda: self.scope)
            findings.suites += 1
        failed = [row for row in rows if not row["success"]]
        findings.faults += [describe_failure(row) for row in failed if row["severity"] == "error"]
        findings.expectations, findings.warnings = len(rows), len(failed) - len(findings.faults)

        # Another version may have other suites, so only this one's results can be expected to match.
        if not findings.faults and CHECKS.name in self.tables and self.release.manifest["code_sha256"] == code_hash():
            recorded, again = self.tables[CHECKS.name], pd.DataFrame(rows, columns=CHECKS.names)
            recorded = recorded[recorded["table"].isin(self.release.manifest["tables"])]
            both = pd.concat([recorded, again[again["table"] != CHECKS.name]]).drop_duplicates(keep=False)
            for table, suite in both[["table", "suite"]].drop_duplicates().itertuples(index=False):
                findings.faults.append(f"{table}, suite {suite}: the result is not the one recorded in checks.")
        return findings
