"""The Dagster definitions of one project."""

import os
from collections.abc import Iterator
from pathlib import Path

import dagster as dg

from assets.build.builder import Builder
from assets.build.graph import JOB, LOCK, Watcher, build_assets
from assets.build.plan import make_plan
from countycast.project.model import load_project
from pipeline.automation import fetch_schedule, refresh_sensor, require_as_requested
from pipeline.lock import writing_to
from pipeline.projects import find_project
from pipeline.runs import alive


def build_definitions(
    builder: Builder,
    watcher: Watcher | None = None,
    locked: bool = False,
    executor: dg.ExecutorDefinition = dg.in_process_executor,
    job: str = JOB,
) -> dg.Definitions:
    """By default in one process, since each new one spends seconds importing. `locked`: the caller holds the lock."""

    @dg.resource(description="Makes runs that share an output folder wait their turn.")
    def output_lock(context: dg.InitResourceContext) -> Iterator[None]:
        if locked:
            yield
        else:
            assert context.run
            with alive(builder.out, context.run.run_id), writing_to(builder.out, wait=True):
                require_as_requested(context.run, builder.plan.project)
                yield

    return dg.Definitions(
        assets=build_assets(builder, watcher or Watcher()),
        jobs=[dg.define_asset_job(job, description="Build every table, check it, and publish the release.")],
        resources={LOCK: output_lock},
        executor=executor,
        sensors=[] if locked else [refresh_sensor(builder)],
        schedules=[] if locked else [fetch_schedule(builder.plan.project, builder.out)],
    )


@dg.definitions
def defs() -> dg.Definitions:
    """What workspace.yaml and `countycast ui` load."""
    project = load_project(find_project(os.environ.get("COUNTYCAST_PROJECT") or "demo").resolve())
    return build_definitions(Builder(make_plan(project), Path(os.environ.get("COUNTYCAST_OUT") or "out").resolve()))
