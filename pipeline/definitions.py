"""The Dagster definitions of one project."""

import os
from pathlib import Path

import dagster as dg

from assets.graph import Watcher, build_assets
from assets.plan import Plan, make_plan
from pipeline.projects import find_project

JOB = "build_release"


def build_definitions(plan: Plan, out: Path, watcher: Watcher | None = None) -> dg.Definitions:
    return dg.Definitions(
        assets=build_assets(plan, out, watcher or Watcher()),
        jobs=[dg.define_asset_job(JOB, description="Build every table, check it, and publish the release.")],
        # Each new process would spend seconds importing Dagster and Great Expectations.
        executor=dg.in_process_executor,
    )


@dg.definitions
def defs() -> dg.Definitions:
    """What workspace.yaml loads."""
    project = find_project(os.environ.get("COUNTYCAST_PROJECT") or "demo")
    return build_definitions(make_plan(project), Path(os.environ.get("COUNTYCAST_OUT") or "out").resolve())
