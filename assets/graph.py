"""A plan as Dagster assets and asset checks."""

import inspect
from collections.abc import Callable, Iterator
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

import dagster as dg
import pandas as pd

from assets.plan import Plan
from assets.release import release, with_audit_tables
from assets.step import STAGES, Step
from countycast.adjustments import Ledger
from countycast.release.staging import Receipt, Staging
from countycast.tables.declaration import Table
from countycast.tables.outputs import PUBLISHED
from expectations.runner import run_suite


@dataclass
class Watcher:
    """What the command line learns of a run in its own process."""

    building: Callable[[Step], None] = lambda step: None
    failures: list[dict[str, Any]] = field(default_factory=list)
    release: Path | None = None


def build_assets(plan: Plan, out: Path, watcher: Watcher) -> list[dg.AssetsDefinition]:
    plan = with_audit_tables(plan, Staging(out))
    tables = [_table_asset(plan, step, Staging(out), watcher) for step in plan.steps.values()]
    checks = [_table_checks(plan, step, Staging(out), watcher) for step in plan.steps.values()]
    return [*tables, *checks, _release_asset(plan, out, watcher)]


def _in_stage_order(stage: str) -> dict[str, str]:
    return {"dagster/priority": str(-STAGES.index(stage))}


def _column_schema(table: Table) -> dg.TableSchema:
    return dg.TableSchema(
        [
            dg.TableColumn(
                column.name,
                str(column.arrow_type),
                column.description + (f" ({column.unit})" if column.unit else ""),
                dg.TableColumnConstraints(nullable=column.nullable),
            )
            for column in table.columns
        ]
    )


def _table_asset(plan: Plan, step: Step, staging: Staging, watcher: Watcher) -> dg.AssetsDefinition:
    table, project = step.table, plan.project
    about: dict[str, Any] = {
        "dagster/column_schema": _column_schema(table),
        "project": dg.MetadataValue.text(project.name),
    }

    @dg.asset(
        name=table.name,
        deps=list(step.needs),
        group_name=step.stage,
        description=step.description,
        kinds={"pandas", "parquet"},
        metadata=about,
        code_version=plan.code[:12],
        op_tags=_in_stage_order(step.stage),
    )
    def build() -> dg.MaterializeResult[None]:
        watcher.building(step)
        origin = plan.origin(step, staging.hashes(step.needs))
        ledger = Ledger(step.stage, table.name)
        tables = {name: staging.read(plan.steps[name].table) for name in step.arguments}
        frame = plan.build(step, tables, ledger)
        adjustments = ledger.frame()
        staging.write(table, frame, adjustments, origin, project.name)
        digest = staging.hashes([table.name])[table.name]
        metadata: dict[str, Any] = {
            **about,
            "dagster/row_count": len(frame),
            "adjustments": len(adjustments),
            "sha256": digest,
        }
        if origin.files:
            metadata["files"] = dg.MetadataValue.json(dict(origin.files))
        return dg.MaterializeResult(metadata=metadata, data_version=dg.DataVersion(digest))

    return build


def _table_checks(plan: Plan, step: Step, staging: Staging, watcher: Watcher) -> dg.AssetsDefinition:
    name, checks = step.table.name, plan.checks(step)
    others = sorted({table for check in checks for table in check.tables} - {name})
    specs = [
        dg.AssetCheckSpec(
            check.suite.name,
            asset=name,
            description=check.suite.description,
            blocking=True,  # a failure of WARN severity doesn't block, but downstream still waits for its result
            additional_deps=[table for table in check.tables if table != name],
        )
        for check in checks
    ]

    @dg.multi_asset_check(name=f"{name}_suites", specs=specs, can_subset=True, op_tags=_in_stage_order(step.stage))
    def check(context: dg.AssetCheckExecutionContext) -> Iterator[dg.AssetCheckResult]:
        hashes = staging.hashes([name, *others])
        frames = {table: staging.read(plan.steps[table].table) for table in hashes}
        selected = {key.name for key in context.selected_asset_check_keys}
        results = []
        for suite, tables in (check for check in checks if check.suite.name in selected):
            rows = run_suite(suite, name, {table: frames[table] for table in tables}, plan.scope)
            receipt = Receipt({table: hashes[table] for table in tables}, rows)
            staging.write_receipt(name, suite.name, receipt)
            watcher.failures += receipt.errors
            results.append(_check_result(name, pd.DataFrame(rows)))
        yield from results

    return check


def _check_result(name: str, rows: pd.DataFrame) -> dg.AssetCheckResult:
    failed = rows[~rows["success"]]
    metadata: dict[str, Any] = {"expectations": len(rows)}
    for row in failed.itertuples():
        metadata[f"failed: {row.expectation}"] = dg.MetadataValue.text(f"{row.observed}: {row.failing_keys}")
    return dg.AssetCheckResult(
        asset_key=name,
        check_name=rows["suite"].iloc[0],
        passed=failed.empty,
        severity=dg.AssetCheckSeverity.WARN if rows["severity"].iloc[0] == "warning" else dg.AssetCheckSeverity.ERROR,
        metadata=metadata,
    )


def _release_asset(plan: Plan, out: Path, watcher: Watcher) -> dg.AssetsDefinition:
    @dg.asset(
        name="release",
        deps=[name for name in plan.steps if name in PUBLISHED],
        group_name="release",
        description=inspect.getdoc(release),
        kinds={"parquet"},
        op_tags=_in_stage_order("release"),
    )
    def publish() -> dg.MaterializeResult[None]:
        watcher.release = release(plan, out)
        return dg.MaterializeResult(
            metadata={"id": watcher.release.name, "path": dg.MetadataValue.path(watcher.release)}
        )

    return publish
