"""County jobs from BLS, which serves a file for each area. A state's are kept together in one zip."""

import tempfile
import zipfile
from collections.abc import Sequence
from functools import partial
from pathlib import Path

from countycast.core.errors import some
from countycast.employment.settings import Employment
from countycast.fetch.download import DownloadError, NotPublishedError, download
from countycast.fetch.folder import Failures, Tell, Wanted, download_newest, is_held, patterns_for, read_held
from countycast.project.model import Project

_FIRST_YEAR = 2014  # at these addresses
_OLDEST_BASE = 2  # years before the one wanted
_AREA, _TELL_EVERY = "{area}", 25


def asked_for(project: Project, year: int) -> list[list[Wanted]]:
    """For each file that [inputs] asks for, the editions that would do, newest first."""
    if not (settings := project.section(Employment)):
        return []
    period = "a" if settings.quarter == "annual" else settings.quarter
    spans = [range(year, year - _OLDEST_BASE - 1, -1)]
    if settings.history:
        spans += [range(past, past + 1) for past in range(settings.history[0], min(settings.history[1] + 1, year))]
    files = (
        [
            Wanted(
                "qcew", f"cew/data/api/{y}/{period}/area/{_AREA}.csv", "bls_url", f"bls_qcew_{y}_{period}_{state}.zip"
            )
            for y in span
            if y >= _FIRST_YEAR
        ]
        for state in project.states or ()
        for span in spans
    )
    named = (
        [file for file in own if any("bls_qcew_" in path for path in patterns_for(file, project))] for own in files
    )
    return [editions for editions in named if editions]


def fetch_qcew(project: Project, year: int, estimates: Sequence[Wanted], tell: Tell) -> Failures:
    """`estimates` are held files that list the project's counties."""
    failed: Failures = {}
    wanted = [editions for editions in asked_for(project, year) if not is_held(editions[0], project)]
    if not wanted:
        return failed
    if not (contact := project.refresh.contact):
        cause = "BLS asks for your own email address: set contact under [refresh], or fetch with --contact."
        tell(f"  Skipped QCEW. {cause}")
        return {own[0]: DownloadError(cause) for own in wanted if not any(is_held(file, project) for file in own)}
    areas = {geoid[:5] for file in estimates for geoid in read_held(file, project)["geoid"].unique() if len(geoid) > 2}
    for editions in wanted:
        state = editions[0].name.removesuffix(".zip")[-2:]
        counties = sorted(area for area in areas if area.startswith(state))
        failed |= download_newest(editions, project, tell, partial(_gather, [f"{state}000", *counties], contact))
    return failed


def _gather(areas: Sequence[str], contact: str, address: str, archive: Path, tell: Tell) -> None:
    """The first area is the state, whose file shows that the quarter is out."""
    absent = []
    with tempfile.TemporaryDirectory() as folder, zipfile.ZipFile(archive, "w", zipfile.ZIP_DEFLATED) as members:
        for done, area in enumerate(areas):
            file = Path(folder) / f"{area}.csv"
            try:
                download(address.replace(_AREA, area), file, tell, contact)
            except NotPublishedError:
                absent.append(area)
                # One county may be counted with its neighbour, as Kalawao is. Any more, and the codes have changed.
                if not done or len(absent) > 1:
                    raise
                continue
            members.writestr(zipfile.ZipInfo(file.name), file.read_bytes(), zipfile.ZIP_DEFLATED)
            if done % _TELL_EVERY == 0:
                tell(f"  QCEW: {done} of {len(areas) - 1} counties")
    if absent:
        tell(f"  BLS has no file for county {some(absent)}.")
