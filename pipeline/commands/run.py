"""`countycast run`: build, check and publish."""

import sys
from pathlib import Path

from countycast.core.errors import CheckError
from countycast.release.freshness import unchanged_release
from pipeline.projects import find_project
from pipeline.terminal import say


def main(project: str, out: Path, dask: str | None) -> None:
    file = find_project(project)
    if release := unchanged_release(file, out) or _publish(file, out, dask):
        say(f"Nothing has changed since release {release.name}, so {out / 'current'} stays as it is.")


def _publish(file: Path, out: Path, dask: str | None) -> Path | None:
    """Returns the current release if it turned out to have the same content."""
    from assets.build.plan import make_plan
    from countycast.project.model import load_project
    from countycast.release.publish import require_publishable
    from pipeline.ahead import with_head_start
    from pipeline.lock import writing_to
    from pipeline.summary import summarise

    project = load_project(file)
    project.all_files()
    plan = make_plan(project)
    require_publishable(out)
    say("\n  note: ".join([project.name, *project.advice]))
    with writing_to(out):
        before = (out / "current").resolve()
        with with_head_start(plan, out, wanted=not dask) as builder:
            from pipeline.launch import launch  # Dagster takes seconds to import

            launch(builder, dask)
        release = _confirmed(file, out, before)
        if release.resolve() == before:
            return release
        summarise(release, before, project.refresh.warn_percent)
    return None


def _confirmed(file: Path, out: Path, before: Path) -> Path:
    """An executor's word that the run succeeded is not enough."""
    if release := unchanged_release(file, out):
        return release
    message = (
        f"The run ended, but {out / 'current'} is not what {file} now asks for. Either a file changed meanwhile, or "
        "Dask's workers have other files or software. Run again."
    )
    if (out / "current").resolve() == before:
        raise CheckError(message)
    sys.exit(message)  # a CheckError would add that nothing was published
