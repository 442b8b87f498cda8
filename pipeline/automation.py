"""The sensor that refreshes a release when its inputs change, and the schedule that looks for new estimates."""

import json
import time
from pathlib import Path

import dagster as dg

from assets.build.builder import Builder
from assets.build.files import new_observations
from assets.build.graph import JOB, RELEASE
from assets.build.plan import make_plan
from countycast.core.errors import InputError
from countycast.fetch.census import fetch
from countycast.files.paths import digest, sha256
from countycast.project.model import Project, load_project
from countycast.release.freshness import unchanged_release

_LOOK_EVERY = 5  # seconds
_WEEKLY = "0 6 * * 1"


def stale_assets(builder: Builder, instance: dg.DagsterInstance) -> list[dg.AssetKey]:
    """What must be rebuilt, and what this instance has no record of, as after a kill or in a copied folder."""
    keys = {dg.AssetKey(name): name for name in builder.plan.steps}
    events, unknown = instance.get_latest_materialization_events(keys), []
    for key, name in keys.items():
        seen = event.asset_materialization if (event := events.get(key)) else None
        staged = builder.staging.path(name)
        if not (
            seen and staged.is_file() and "sha256" in seen.metadata and seen.metadata["sha256"].value == sha256(staged)
        ):
            unknown.append(name)
    return [dg.AssetKey(name) for name in (*builder.stale(also=unknown), RELEASE)]


def _shape(builder: Builder) -> object:
    plan = builder.plan
    return plan.project.follows_latest, [
        (name, step.needs, len(plan.checks[name])) for name, step in plan.steps.items()
    ]


def _paths(project: Project) -> list[Path]:
    return [project.file, *(file.path for files in project.all_files().values() for file in files)]


def refresh_sensor(loaded: Builder) -> dg.SensorDefinition:
    @dg.sensor(job_name=JOB, minimum_interval_seconds=_LOOK_EVERY, default_status=dg.DefaultSensorStatus.RUNNING)
    def inputs_changed(context: dg.SensorEvaluationContext) -> dg.SensorResult | dg.SkipReason:
        """Starts one run when the content of the project file or an input has changed and then stayed still."""
        state = json.loads(context.cursor or "{}")
        try:
            project = load_project(loaded.plan.project.file)
            builder, paths = Builder(make_plan(project), loaded.out), _paths(project)
            # A copy can keep its source's time, so stillness is judged by watching and not by the file's age.
            look = digest(
                str(
                    [(path, (found := path.stat()).st_size, found.st_mtime_ns, found.st_ctime_ns) for path in paths]
                ).encode()
            )
        except (InputError, OSError) as error:
            return dg.SkipReason(str(error))
        if look != state.get("look"):
            state |= {"look": look, "since": time.time(), "handled": False}
        if state["handled"]:
            return dg.SkipReason("Nothing has changed.")
        if time.time() - state["since"] < project.refresh.settle_seconds:
            return dg.SensorResult(skip_reason="Waiting for the files to stay still.", cursor=json.dumps(state))
        if _shape(builder) != _shape(loaded):
            return dg.SkipReason("The project now has other tables. Reload the definitions.")

        content = digest(str([(path, sha256(path)) for path in paths]).encode())
        observations = new_observations(project, context.instance)
        cursor = json.dumps(state | {"handled": True, "content": content})
        # The same content is not tried twice, but going back to what is published must clear a failed run's tables.
        published = unchanged_release(project.file, loaded.out) and not builder.stale()
        if published or content == state.get("content"):
            return dg.SensorResult(skip_reason="The content is the same.", cursor=cursor, asset_events=[*observations])
        request = dg.RunRequest(asset_selection=stale_assets(builder, context.instance))
        return dg.SensorResult([request], cursor=cursor, asset_events=[*observations])

    return inputs_changed


def fetch_schedule(loaded: Project) -> dg.ScheduleDefinition:
    @dg.op
    def download(context) -> None:  # type: ignore[no-untyped-def]
        try:
            fetch(load_project(loaded.file), context.log.info)
        except InputError as error:
            raise dg.Failure(str(error)) from error

    @dg.job(executor_def=dg.in_process_executor)
    def fetch_estimates() -> None:
        """Download any newer vintage of the Census Bureau's estimates. The sensor then starts a run."""
        download()

    cron = loaded.refresh.schedule
    status = dg.DefaultScheduleStatus.RUNNING if cron else dg.DefaultScheduleStatus.STOPPED
    try:
        return dg.ScheduleDefinition(
            "new_vintage", job=fetch_estimates, cron_schedule=cron or _WEEKLY, default_status=status
        )
    except dg.DagsterInvalidDefinitionError as error:
        raise InputError(
            f'{loaded.file}: refresh.schedule "{cron}" is not a cron line. Write it as "{_WEEKLY}".'
        ) from error
