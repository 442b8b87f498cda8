"""A plan as Dagster assets and asset checks."""

import inspect
from collections.abc import Callable, Iterator
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

import dagster as dg
import pyarrow.parquet as pq

from assets.build import metadata
from assets.build.builder import Builder
from assets.build.files import file_assets, file_keys
from assets.build.step import GROUPS, Step
from assets.release import release
from countycast.project.stages import PUBLISHED
from countycast.release.diff import large_moves
from countycast.release.manifest import intact_manifest
from countycast.release.staging import Receipt, notes_of
from countycast.release.stored import Release

JOB, RELEASE, LOCK = "build_release", "release", "output_lock"


@dataclass
class Watcher:
    """What the command line learns of a run in its own process."""

    building: Callable[[Step], None] = lambda step: None
    built: Callable[[bool], None] = lambda computed: None
    failures: list[dict[str, Any]] = field(default_factory=list)


def build_assets(builder: Builder, watcher: Watcher) -> list[dg.AssetsDefinition | dg.AssetSpec]:
    steps = builder.plan.steps.values()
    tables = [_table_asset(builder, step, watcher) for step in steps]
    checks = [_table_checks(builder, step, watcher) for step in steps]
    return [*file_assets(builder.plan.project), *tables, *checks, _release_asset(builder)]


def _in_stage_order(stage: str) -> dict[str, str]:
    return {"dagster/priority": str(-GROUPS.index(stage))}


def _table_asset(builder: Builder, step: Step, watcher: Watcher) -> dg.AssetsDefinition:
    table, plan, staging = step.table, builder.plan, builder.staging
    about: dict[str, Any] = {
        "dagster/column_schema": metadata.column_schema(table),
        "project": dg.MetadataValue.text(plan.project.name),
    }
    files = file_keys(plan.project, step.files) if step.files else {}
    dates = ["population"] if plan.project.follows_latest and step.stage != "sources" else []

    @dg.asset(
        name=table.name,
        deps=[*files, *dict.fromkeys([*step.needs, *dates])],
        group_name=step.stage,
        description=step.description,
        kinds={"pandas", "parquet"},
        metadata=about,
        code_version=plan.recipe(step)[:12],
        op_tags=_in_stage_order(step.stage),
        required_resource_keys={LOCK},
    )
    def build() -> dg.MaterializeResult[None]:
        watcher.building(step)
        origin, computed = builder.build(table.name)
        watcher.built(computed)
        found = staging.hashes([table.name])[table.name]
        frame = staging.read(table, found)
        shown: dict[str, Any] = {
            **about,
            **metadata.headlines(step, frame),
            "dagster/row_count": len(frame),
            "dagster/column_lineage": metadata.column_lineage(step, plan.steps),
            "preview": "confidential" if table.name in plan.project.restricted else metadata.preview(frame),
            "adjustments": pq.read_metadata(staging.path(notes_of(table.name))).num_rows,
            "recomputed": computed,
            "sha256": found,
        }
        if origin.files:
            shown["files"] = dg.MetadataValue.json(dict(origin.files))
        return dg.MaterializeResult(metadata=shown, data_version=dg.DataVersion(found))

    return build


def _table_checks(builder: Builder, step: Step, watcher: Watcher) -> dg.AssetsDefinition:
    name = step.table.name
    checks = builder.plan.checks[name]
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

    @dg.multi_asset_check(
        name=f"{name}_suites",
        specs=specs,
        can_subset=True,
        op_tags=_in_stage_order(step.stage),
        required_resource_keys={LOCK},
    )
    def check(context: dg.AssetCheckExecutionContext) -> Iterator[dg.AssetCheckResult]:
        selected = {key.name for key in context.selected_asset_check_keys}
        receipts = [builder.check(name, check) for check in checks if check.suite.name in selected]
        watcher.failures += [row for receipt in receipts for row in receipt.errors]
        yield from map(_check_result, receipts)

    return check


def _check_result(receipt: Receipt) -> dg.AssetCheckResult:
    first, failed = receipt.results[0], [row for row in receipt.results if not row["success"]]
    shown: dict[str, Any] = {"expectations": len(receipt.results)}
    for row in failed:
        shown[f"failed: {row['expectation']}"] = dg.MetadataValue.text(f"{row['observed']}: {row['failing_keys']}")
    blocks = any(row["severity"] == "error" for row in failed or receipt.results)  # a user's suite can have both
    return dg.AssetCheckResult(
        asset_key=first["table"],
        check_name=first["suite"],
        passed=not failed,
        severity=dg.AssetCheckSeverity.ERROR if blocks else dg.AssetCheckSeverity.WARN,
        metadata=shown,
    )


def _release_asset(builder: Builder) -> dg.AssetsDefinition:
    most = builder.plan.project.refresh.warn_percent
    moves = dg.AssetCheckSpec(
        "counties_moved_little", asset=RELEASE, description=f"No county is over {most:g}% from the release before."
    )

    @dg.asset(
        name=RELEASE,
        deps=[name for name in builder.plan.steps if name in PUBLISHED],
        group_name="release",
        description=inspect.getdoc(release),
        kinds={"parquet"},
        op_tags=_in_stage_order("release"),
        check_specs=[moves],
        required_resource_keys={LOCK},
    )
    def publish() -> Iterator[dg.MaterializeResult[None]]:
        before: Path = (builder.out / "current").resolve()
        published = release(builder)
        moved = large_moves(Release(before), Release(published), most) if intact_manifest(before) else ""
        result = dg.AssetCheckResult(
            check_name=moves.name,
            passed=not moved,
            severity=dg.AssetCheckSeverity.WARN,
            metadata={"moved": dg.MetadataValue.text(moved or "none")},
        )
        yield dg.MaterializeResult(
            metadata={"id": published.name, "path": dg.MetadataValue.path(published)},
            data_version=dg.DataVersion(published.name),
            check_results=[result],
        )

    return publish
