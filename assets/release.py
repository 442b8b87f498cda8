"""The release stage. It trusts no orchestration: Dagster lets an asset run alone, past a failed check."""

from collections.abc import Sequence
from pathlib import Path

import pandas as pd

from assets.plan import Plan
from assets.step import Step
from countycast.adjustments import Kind, Ledger
from countycast.errors import CheckError
from countycast.release.manifest import build_manifest, file_hashes
from countycast.release.publish import publish
from countycast.release.staging import Receipt, Staging, describe_failure
from countycast.tables.outputs import ADJUSTMENTS, CHECKS, PUBLISHED


def with_audit_tables(plan: Plan, staging: Staging) -> Plan:
    """The plan, followed by `adjustments` and `checks`."""

    def adjustments() -> pd.DataFrame:
        unused = Ledger("sources", "")
        unused.record(Kind.INPUT_UNUSED, cell=plan.unused_inputs)
        return pd.concat([unused.frame(), *map(staging.read_adjustments, plan.steps)])

    def checks() -> pd.DataFrame:
        checked = [*plan.steps, ADJUSTMENTS.name]
        receipts = _receipts(whole, staging, checked, staging.hashes(checked))
        return pd.DataFrame([row for receipt in receipts for row in receipt.results])

    steps = dict(plan.steps)
    for table, build in ((ADJUSTMENTS, adjustments), (CHECKS, checks)):
        steps[table.name] = Step(table, "release", table.description, build, tuple(steps))
    whole = Plan(plan.project, steps)
    return whole


def _receipts(plan: Plan, staging: Staging, names: Sequence[str], hashes: dict[str, str]) -> list[Receipt]:
    """Refuses at the first table with a failed suite, which explains why later ones were never run."""
    receipts = []
    for name in names:
        own = [staging.read_receipt(name, check.suite.name, hashes) for check in plan.checks(plan.steps[name])]
        if errors := [row for receipt in own for row in receipt.errors]:
            raise CheckError("\n".join(map(describe_failure, errors)))
        receipts += own
    return receipts


def release(plan: Plan, out: Path) -> Path:
    """Publishes every table or none.

    Refuses any table that is missing, was edited, is older than what it is built from, or has not passed its suites
    in its current bytes.
    """
    staging = Staging(out)
    hashes: dict[str, str] = {}
    files = {}
    for name, step in plan.steps.items():
        hashes |= staging.hashes([name])
        _receipts(plan, staging, [name], hashes)
        origin = plan.origin(step, hashes)
        staging.require_current(name, origin)
        files[name] = origin.files
    project = plan.project
    files = {name: files.get(name) or file_hashes(project, name) for name in (*project.inputs, *project.given)}
    checked = {name: digest for name, digest in hashes.items() if name in PUBLISHED}
    return publish(out, checked, build_manifest(project, plan.years, plan.code, files))
