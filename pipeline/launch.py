"""Starting the job from the command line: in this process, or on Dask."""

import uuid
from pathlib import Path
from typing import Any

import dagster as dg

from assets.build.builder import Builder, with_files
from assets.build.files import new_observations
from assets.build.graph import JOB, Watcher
from assets.build.plan import make_plan
from countycast.core.errors import CheckError, InputError
from countycast.project.model import load_project
from countycast.release.staging import describe_failure
from pipeline.automation import stale_assets
from pipeline.definitions import build_definitions
from pipeline.instance import open_instance, require_team_extra
from pipeline.runs import run_tags
from pipeline.terminal import Progress, say

_QUIET = {"loggers": {"console": {"config": {"log_level": "CRITICAL"}}}}


def launch(builder: Builder, cluster: str | None) -> None:
    """Build what is stale, check it and publish. The caller holds the folder's lock."""
    with open_instance(builder.out) as instance:
        for observation in new_observations(builder.plan.project, instance):
            instance.report_runless_asset_event(observation)
        selection = stale_assets(builder, instance)
        if cluster:
            _on_dask(builder, cluster, selection, instance)
        else:
            _in_process(builder, selection, instance)


def _in_process(builder: Builder, selection: list[dg.AssetKey], instance: dg.DagsterInstance) -> None:
    with Progress() as progress:
        watcher = Watcher(lambda step: progress.building(step.stage), progress.built)
        job = build_definitions(builder, watcher, locked=True).resolve_job_def(JOB)
        subset = None if len(selection) > len(builder.plan.steps) else selection
        try:
            job.execute_in_process(_QUIET, instance, asset_selection=subset, tags=run_tags(builder.out))
        except dg.DagsterError as error:
            if watcher.failures:
                failures = "\n".join(map(describe_failure, watcher.failures))
                raise CheckError(with_files(failures, builder.plan.project)) from error
            if isinstance(error.__cause__, KeyboardInterrupt):
                raise KeyboardInterrupt from error
            raise


def dask_job(project: str, out: str, name: str) -> dg.JobDefinition:
    """What each worker loads."""
    from dagster_dask import dask_executor

    builder = Builder(make_plan(load_project(Path(project))), Path(out))
    return build_definitions(builder, locked=True, executor=dask_executor, job=name).resolve_job_def(name)


def _on_dask(builder: Builder, cluster: str, selection: list[dg.AssetKey], instance: dg.DagsterInstance) -> None:
    require_team_extra("dagster_dask")
    where: dict[str, Any] = {"existing": {"address": cluster}}
    if cluster.isdecimal():
        local = {"n_workers": max(int(cluster), 1), "threads_per_worker": 1, "dashboard_address": None}
        where = {"local": local | {"host": "127.0.0.1", "silence_logs": 50}}
    arguments: dict[str, object] = {
        "project": str(builder.plan.project.file.resolve()),
        "out": str(builder.out.resolve()),
        # Dask keys a task by its job and step, and gives one result to all who ask for a key. A worker also keeps the
        # job that it last loaded. So no two runs may share a name.
        "name": f"{JOB}_{uuid.uuid4().hex}",
    }
    job = dg.build_reconstructable_job(__name__, dask_job.__name__, reconstructable_kwargs=arguments)
    say(f"  {len(selection)} assets on Dask")
    config = _QUIET | {"execution": {"config": {"cluster": where}}}
    with dg.execute_job(job, instance, config, run_tags(builder.out), asset_selection=selection) as result:
        if result.success:
            return
        errors = [event.step_failure_data.error for event in result.get_step_failure_events()]
        errors += [event.job_failure_data.error for event in result.all_events if event.is_job_failure]
    # Dask goes on past a failure, so the first cause in the plan's order is the one to report.
    causes = [error.cause or error for error in errors if error]
    for cause in causes:
        if cause.cls_name == InputError.__name__:
            raise InputError(cause.message.split(": ", 1)[-1].strip())
    if any(cause.cls_name in ("OSError", "TimeoutError") for cause in causes):
        raise InputError(f"Dask at {cluster}: {causes[0].message.strip()} Check the address, and the free space.")
    try:
        builder.passed(list(builder.plan.steps))
    except CheckError as error:
        if ", suite " in str(error):
            raise CheckError(with_files(str(error), builder.plan.project)) from error
    raise RuntimeError("\n".join(cause.to_string() for cause in causes[:1]))
