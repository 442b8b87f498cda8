"""The sensor that refreshes a release when its inputs change, and the schedule that looks for new estimates."""

import json
import time
import uuid
from contextlib import nullcontext
from dataclasses import asdict, dataclass, fields
from pathlib import Path

import dagster as dg

from assets.build.builder import Builder
from assets.build.files import new_observations
from assets.build.graph import JOB, RELEASE
from assets.build.plan import make_plan
from countycast.core.errors import CheckError, InputError
from countycast.fetch.census import fetch
from countycast.files.paths import digest, sha256
from countycast.project.model import Project, load_project
from countycast.release.freshness import unchanged_release
from countycast.release.manifest import code_hash
from pipeline.runs import TIME_TO_START, alive, close_dead_runs, failed_on_input, folder_tag, unfinished_runs

_LOOK_EVERY = 5  # seconds
_TRIES = 3
_CONTENT, _REQUEST = "countycast/content", "countycast/request"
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
        (name, step.needs, [check.suite.name for check in plan.checks[name]]) for name, step in plan.steps.items()
    ]


def _paths(project: Project) -> list[Path]:
    return [project.file, *(file.path for files in project.all_files().values() for file in files)]


def _content(project: Project) -> str:
    return digest(str([(path.resolve(), sha256(path)) for path in _paths(project)]).encode())


def _look(project: Project) -> str:
    """A copy can keep its source's time, so stillness is judged by watching and not by the file's age."""
    stats = [(path, (found := path.stat()).st_size, found.st_mtime_ns, found.st_ctime_ns) for path in _paths(project)]
    return digest(str(stats).encode())


def require_as_requested(run: dg.DagsterRun, project: Project) -> None:
    """While the sensor's run waited its turn, the edit may have been undone, or another file half copied."""
    if _CONTENT in run.tags and run.tags[_CONTENT] != _content(project):
        raise CheckError(f"{project.file} or an input changed while this run waited. The sensor will look again.")


@dataclass
class _Memory:
    """The sensor's cursor."""

    look: str = ""
    since: float = 0  # when the files last moved, or a run was last requested or seen to end
    trying: str = ""  # the content and code that the next three are about
    tries: int = 0
    request: str = ""  # the tag of a run whose end has not been seen
    refused: bool = False
    compared: str = ""  # how things stood when nothing was left to do, which saves hashing every file at every look

    @classmethod
    def read(cls, cursor: str | None) -> "_Memory":
        stored = json.loads(cursor or "{}")
        return cls(**{field.name: stored[field.name] for field in fields(cls) if field.name in stored})

    def verdict(self) -> str:
        if self.refused:
            return "The last run failed on this content. Correct the input that it names."
        if self.tries >= _TRIES:
            return f"{_TRIES} runs did not publish this content. Mend the cause, then save the project file again."
        return ""


def _reason_to_wait(memory: _Memory, project: Project, out: Path, instance: dg.DagsterInstance) -> str:
    if (look := _look(project)) != memory.look:
        # A run that is under way may read either content, so its end will say nothing about this one.
        memory.look, memory.since, memory.request, memory.tries = look, time.time(), "", 0
    if unfinished_runs(instance, out):
        return "Waiting for a run to end."
    if memory.request:
        runs = instance.get_runs(dg.RunsFilter(tags={_REQUEST: memory.request}))
        if not runs and time.time() - memory.since < TIME_TO_START:
            return "Waiting for the run to start."
        memory.refused = bool(runs) and failed_on_input(instance, runs[-1])
        memory.request, memory.since = "", time.time()
    if time.time() - memory.since < project.refresh.settle_seconds:
        return "Waiting for the files to stay still."
    return ""


def _decide(memory: _Memory, loaded: Builder, instance: dg.DagsterInstance) -> dg.SensorResult:
    project, out = load_project(loaded.plan.project.file), loaded.out
    if reason := _reason_to_wait(memory, project, out, instance):
        return dg.SensorResult(skip_reason=reason)
    current, last_run = (out / "current").resolve(), [run.run_id for run in instance.get_runs(limit=1)]
    standing = digest(str([memory.look, code_hash(), current, current.exists(), last_run]).encode())
    if standing == memory.compared:
        return dg.SensorResult(skip_reason=memory.verdict() or "Nothing has changed.")
    builder = Builder(make_plan(project), out)
    if _shape(builder) != _shape(loaded):
        return dg.SensorResult(skip_reason="The project now has other tables. Reload the definitions.")

    content, observations = _content(project), new_observations(project, instance)
    # Going back to what is published must still clear a failed run's tables.
    published = unchanged_release(project.file, out) and not builder.stale()
    if published or memory.trying != content + code_hash():
        memory.trying, memory.tries, memory.refused = content + code_hash(), 0, False
    if published or memory.verdict():
        memory.compared = standing
        return dg.SensorResult(skip_reason=memory.verdict() or "This is published.", asset_events=[*observations])
    selection = stale_assets(builder, instance)
    memory.request, memory.since, memory.tries = uuid.uuid4().hex, time.time(), memory.tries + 1
    tags = folder_tag(out) | {_CONTENT: content, _REQUEST: memory.request}
    return dg.SensorResult([dg.RunRequest(asset_selection=selection, tags=tags)], asset_events=[*observations])


def refresh_sensor(loaded: Builder) -> dg.SensorDefinition:
    @dg.sensor(job_name=JOB, minimum_interval_seconds=_LOOK_EVERY, default_status=dg.DefaultSensorStatus.RUNNING)
    def inputs_changed(context: dg.SensorEvaluationContext) -> dg.SensorResult | dg.SkipReason:
        """Starts a run when the project file and its inputs have stayed still, and are not what is published."""
        close_dead_runs(context.instance, loaded.out)
        memory = _Memory.read(context.cursor)
        try:
            result = _decide(memory, loaded, context.instance)
        except (InputError, OSError) as error:
            return dg.SkipReason(str(error))
        cursor = json.dumps(asdict(memory))
        return dg.SensorResult(result.run_requests, result.skip_reason, cursor, asset_events=result.asset_events)

    return inputs_changed


def fetch_schedule(loaded: Project, out: Path | None = None) -> dg.ScheduleDefinition:
    """`out` is the folder whose sensor waits for the download, and so must be able to tell if it was killed."""

    @dg.op
    def download(context) -> None:  # type: ignore[no-untyped-def]
        try:
            with alive(out, context.run.run_id) if out else nullcontext():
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
