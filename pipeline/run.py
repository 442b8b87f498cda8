"""`countycast run`: the whole job, in this process."""

import re
from pathlib import Path

import dagster as dg

from assets.graph import Watcher
from assets.plan import make_plan
from assets.sources import file_names
from countycast.errors import CheckError, InputError
from countycast.project import Project
from countycast.release.publish import require_publishable
from countycast.release.staging import describe_failure
from pipeline.definitions import JOB, build_definitions
from pipeline.history import run_history
from pipeline.terminal import Progress

_QUIET = {"loggers": {"console": {"config": {"log_level": "CRITICAL"}}}}


def run_project(project: Project, out: Path) -> Path:
    """Build, check and publish. Returns the release's folder."""
    plan = make_plan(project)
    require_publishable(out)
    with run_history(out) as instance, Progress() as progress:
        watcher = Watcher(lambda step: progress.building(step.stage))
        job = build_definitions(plan, out, watcher).resolve_job_def(JOB)
        try:
            job.execute_in_process(run_config=_QUIET, instance=instance)
        except InputError as error:
            raise InputError(_with_files(str(error), project)) from error
        except dg.DagsterError as error:
            if watcher.failures:
                raise CheckError(_with_files("\n".join(map(describe_failure, watcher.failures)), project)) from error
            if isinstance(error.__cause__, KeyboardInterrupt):
                raise KeyboardInterrupt from error
            raise
    assert watcher.release
    return watcher.release


def _with_files(message: str, project: Project) -> str:
    """Methods and suites know tables, not files, so say which files the tables in a message came from."""
    names = [*project.inputs, *project.given]
    if any(message.startswith(file.label) for name in names for file in project.files(name)):
        return message
    named = [name for name in names if re.search(rf"\b{name}\b", message)]
    return "\n".join([message, *(f"  {name} is read from {file_names(project, name)}" for name in named)])
