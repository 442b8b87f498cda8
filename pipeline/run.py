"""`countycast run`: the whole job, in this process."""

import os
from pathlib import Path

import dagster as dg
from filelock import FileLock, Timeout

from assets.graph import Watcher
from assets.plan import make_plan
from countycast.errors import CheckError, InputError
from countycast.project import Project
from countycast.release.publish import require_publishable
from countycast.release.staging import describe_failure
from pipeline.definitions import JOB, build_definitions
from pipeline.terminal import Progress

_QUIET = {"loggers": {"console": {"config": {"log_level": "CRITICAL"}}}}
# Capturing each step's output would hide the progress lines.
_INSTANCE = {
    "telemetry": {"enabled": False},
    "compute_logs": {"module": "dagster._core.storage.noop_compute_log_manager", "class": "NoOpComputeLogManager"},
}


def run_project(project: Project, out: Path) -> Path:
    """Build, check and publish. Returns the release's folder."""
    os.environ["DAGSTER_DISABLE_TELEMETRY"] = "1"
    plan = make_plan(project)
    require_publishable(out)
    home = out / ".dagster"
    home.mkdir(parents=True, exist_ok=True)
    try:
        lock = FileLock(home / "run.lock").acquire(timeout=0)
    except Timeout as error:
        raise InputError(f"{out}: another run is writing here. Wait for it, or change --out.") from error

    with lock, Progress() as progress, dg.DagsterInstance.local_temp(str(home.resolve()), _INSTANCE) as instance:
        watcher = Watcher(lambda step: progress.building(step.stage, step.table.name))
        job = build_definitions(plan, out, watcher).resolve_job_def(JOB)
        try:
            job.execute_in_process(run_config=_QUIET, instance=instance)
        except dg.DagsterError as error:
            if watcher.failures:
                raise CheckError("\n".join(map(describe_failure, watcher.failures))) from error
            if isinstance(error.__cause__, KeyboardInterrupt):
                raise KeyboardInterrupt from error
            raise
    assert watcher.release
    return watcher.release
