"""Which of the Census Bureau's estimates a project needs, and bringing its folder up to their newest vintage."""

from collections.abc import Sequence
from datetime import date
from http import HTTPStatus

from countycast.core.errors import InputError, some
from countycast.core.geography import STATE_POSTAL
from countycast.fetch.blocks import fetch_blocks
from countycast.fetch.download import DownloadError, NotPublishedError
from countycast.fetch.folder import Failures, Tell, Wanted, download_together, folder_of, is_held, patterns_for
from countycast.fetch.outlines import fetch_outlines
from countycast.fetch.qcew import fetch_qcew
from countycast.fetch.waiting import turn_on, with_waiting
from countycast.files.paths import match_files
from countycast.project.model import Project

_ESTIMATES = "programs-surveys/popest/datasets"
_PROJECTIONS = "programs-surveys/popproj/datasets/2023/2023-popproj"
_FIRST_VINTAGE = 2021
# Roles whose earlier decades only lengthen the history, and what it costs to lack one.
_HISTORY = {
    "population": " Without it, trends rest on no ages from before 2020.",
    "components": " Without it, trends rest on under twenty years of county totals.",
    "race_population": " Without it, trends by race rest on fewer years.",
}
# Roles whose files may come out after the rest of a vintage: their section, and the word in their names.
_LATE = {"single_ages": ("ages", "syasex"), "race_population": ("races", "alldata")}
# Roles whose pattern is met by any one edition or layer.
_ANY_ONE = ("block_jobs", "qcew", "boundaries")


def _of_vintage(project: Project, vintage: int) -> list[Wanted]:
    folder = f"{_ESTIMATES}/2020-{vintage}"
    files = [
        Wanted("population", f"{folder}/counties/asrh/cc-est{vintage}-agesex-{s}.csv")
        for s in project.states or ["all"]
    ]
    files.append(Wanted("components", f"{folder}/counties/totals/co-est{vintage}-alldata.csv"))
    files += [
        Wanted("town_population", f"{folder}/cities/totals/sub-est{vintage}_{int(s)}.csv") for s in project.states or ()
    ]
    return [file for file in files if file.role in project.inputs]


def _late_roles(project: Project) -> list[str]:
    return [role for role, (section, _) in _LATE.items() if getattr(project, section) is not None]


def _late(project: Project, role: str, vintage: int) -> list[Wanted]:
    start = f"{_ESTIMATES}/{vintage // 10 * 10}-{vintage}/counties/asrh/cc-est{vintage}-{_LATE[role][1]}"
    return [Wanted(role, f"{start}{end}.csv") for end in [f"-{state}" for state in project.states or ()] or [""]]


def _unchanging(project: Project) -> list[Wanted]:
    folder = f"{_ESTIMATES}/2010-2019/counties/asrh"
    files = [Wanted("population", f"{folder}/cc-est2019-agesex-{state}.csv") for state in project.states or ()]
    files += [
        Wanted("components", f"{_ESTIMATES}/{last - 9}-{last}/counties/totals/co-est{last}-alldata.csv")
        for last in (2009, 2019)
    ]
    files.append(Wanted("national_projection", f"{_PROJECTIONS}/np2023_d1_mid.csv"))
    files += [Wanted("scenarios", f"{_PROJECTIONS}/np2023_d1_{series}.csv") for series in ("mid", "hi", "low")]
    if "race_population" in _late_roles(project):
        files += _late(project, "race_population", 2019)
    return [file for file in files if file.role in project.inputs]


def fetch(project: Project, tell: Tell) -> int:
    """Download what the project's folder lacks. Returns the newest vintage that it now holds."""
    if unknown := [state for state in project.states or () if state not in STATE_POSTAL]:
        raise InputError(f"{project.file}: the Census Bureau has no state {some(unknown)}. Correct `states`.")
    if not _of_vintage(project, _FIRST_VINTAGE):
        raise InputError(
            f"{project.file}: it names no Census estimates under [inputs]. Start one with countycast init."
        )
    vintage = _newest_vintage(project, tell)
    failed = _download_each(_unchanging(project), project, tell)
    newest = _of_vintage(project, vintage)
    for role in _late_roles(project):
        files, errors = _newest_late(project, role, vintage, tell)
        newest += files
        failed |= errors
    asking, year = with_waiting(project), vintage if project.follows_latest else min(project.base_year, vintage)
    failed |= fetch_outlines(asking, vintage, tell) | fetch_blocks(asking, year, tell)
    failed |= fetch_qcew(asking, year, _of_vintage(project, vintage), tell)
    turn_on(project, tell)

    used = {
        (project.file.parent / label).resolve()
        for entries in project.inputs.values()
        for entry in entries
        for label in match_files(entry.path, project.file.parent)
    }
    if unused := [file.name for file in newest if (folder_of(project) / file.name).resolve() not in used]:
        tell(f"  The project's [inputs] do not match {some(unused)}. Add them there to use them.")
    holds = f"{folder_of(project)} has the estimates of vintage {vintage}"
    if needed := {file.name: error for file, error in failed.items() if _is_needed(file, project)}:
        causes = "\n".join(dict.fromkeys(map(str, needed.values())))
        raise InputError(f"{holds}, but lacks {some(needed)}, which the project's [inputs] ask for.\n{causes}")
    if failed:
        lacking = some(dict.fromkeys(file.name for file in failed))
        tell(f"{holds}, but lacks the optional {lacking}. Fetch again later, or download by hand.")
    else:
        tell(f"{folder_of(project)} is up to date, with the estimates of vintage {vintage}.")
    return vintage


def _download_each(files: Sequence[Wanted], project: Project, tell: Tell) -> Failures:
    """One file's failure does not stop the rest. Returns those that failed."""
    errors: dict[str, DownloadError] = {}
    for file in files:
        if file.path in errors:  # two roles can want one file
            continue
        try:
            download_together([file], project, tell)
        except DownloadError as error:
            errors[file.path] = error
            tell(f"  Skipped {file.name}.{_HISTORY.get(file.role, '')}\n    {error}")
    return {file: errors[file.path] for file in files if file.path in errors}


def _newest_late(project: Project, role: str, vintage: int, tell: Tell) -> tuple[list[Wanted], Failures]:
    """The role's files of this vintage, or else of the last that has them, and what failed of this one."""
    failed: Failures = {}
    for year in range(vintage, _FIRST_VINTAGE - 1, -1):
        files = _late(project, role, year)
        try:
            download_together(files, project, tell)
            return files, failed
        except DownloadError as error:
            tell(f"  Skipped vintage {year} of {role}.\n    {error}")
            failed = failed or {file: error for file in files if not is_held(file, project)}
            if not isinstance(error, NotPublishedError):
                break
    return [], failed


def _is_needed(file: Wanted, project: Project) -> bool:
    """Whether [inputs] asks for it. A pattern that other vintages satisfy can do without this one."""
    others_serve = file.role in (*_HISTORY, *_LATE, *_ANY_ONE)
    return any(not (others_serve and match_files(path, project.file.parent)) for path in patterns_for(file, project))


def _newest_vintage(project: Project, tell: Tell) -> int:
    """A vintage's files come out over several months. It is taken only when all are there."""
    statuses = set()
    for vintage in range(date.today().year - 1, _FIRST_VINTAGE - 1, -1):
        try:
            download_together(_of_vintage(project, vintage), project, tell)
            return vintage
        except NotPublishedError as error:
            statuses.add(error.status)
            tell(f"  Vintage {vintage} is not all published: {error.address} is not there ({error.status}).")
    sign_in = ", or the server may want you to sign in" if HTTPStatus.UNAUTHORIZED in statuses else ""
    raise InputError(
        f"{project.refresh.base_url} has no whole vintage from {_FIRST_VINTAGE} on ({some(sorted(statuses))}). "
        f"The files may have moved{sign_in}: download them by hand into {folder_of(project)}, or set refresh.base_url."
    )
