"""Which of the Census Bureau's files a project needs, and bringing its folder up to the newest vintage."""

import json
import os
import uuid
from collections.abc import Callable, Sequence
from datetime import UTC, date, datetime
from fnmatch import fnmatchcase
from http import HTTPStatus
from pathlib import Path
from typing import NamedTuple

from countycast.core.errors import InputError, some
from countycast.core.geography import STATE_POSTAL
from countycast.core.ledger import Ledger
from countycast.fetch.download import DownloadError, NotPublishedError, download
from countycast.files.paths import InputFile, match_files, save, sha256
from countycast.inputs.roles import read_table
from countycast.project.model import Project
from countycast.project.stages import INPUTS

RECORD = "downloads.json"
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
Tell = Callable[[str], None]


class Wanted(NamedTuple):
    role: str
    path: str  # under the base address

    @property
    def name(self) -> str:
        return self.path.rsplit("/", 1)[-1]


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

    used = {
        (project.file.parent / label).resolve()
        for entries in project.inputs.values()
        for entry in entries
        for label in match_files(entry.path, project.file.parent)
    }
    if unused := [file.name for file in newest if (_folder(project) / file.name).resolve() not in used]:
        tell(f"  The project's [inputs] do not match {some(unused)}. Add them there to use them.")
    holds = f"{_folder(project)} has the estimates of vintage {vintage}"
    if needed := {file.name: error for file, error in failed.items() if _is_needed(file, project)}:
        causes = "\n".join(dict.fromkeys(map(str, needed.values())))
        raise InputError(f"{holds}, but lacks {some(needed)}, which the project's [inputs] ask for.\n{causes}")
    if failed:
        lacking = some(dict.fromkeys(file.name for file in failed))
        tell(f"{holds}, but lacks the optional {lacking}. Fetch again later, or download by hand.")
    else:
        tell(f"{_folder(project)} is up to date, with the estimates of vintage {vintage}.")
    return vintage


def _download_each(files: Sequence[Wanted], project: Project, tell: Tell) -> dict[Wanted, DownloadError]:
    """One file's failure does not stop the rest. Returns those that failed."""
    errors: dict[str, DownloadError] = {}
    for file in files:
        if file.path in errors:  # two roles can want one file
            continue
        try:
            _download_together([file], project, tell)
        except DownloadError as error:
            errors[file.path] = error
            tell(f"  Skipped {file.name}.{_HISTORY.get(file.role, '')}\n    {error}")
    return {file: errors[file.path] for file in files if file.path in errors}


def _newest_late(
    project: Project, role: str, vintage: int, tell: Tell
) -> tuple[list[Wanted], dict[Wanted, DownloadError]]:
    """The role's files of this vintage, or else of the last that has them, and what failed of this one."""
    failed: dict[Wanted, DownloadError] = {}
    for year in range(vintage, _FIRST_VINTAGE - 1, -1):
        files = _late(project, role, year)
        try:
            _download_together(files, project, tell)
            return files, failed
        except DownloadError as error:
            tell(f"  Skipped vintage {year} of {role}.\n    {error}")
            failed = failed or {file: error for file in files if not (_folder(project) / file.name).exists()}
            if not isinstance(error, NotPublishedError):
                break
    return [], failed


def _is_needed(file: Wanted, project: Project) -> bool:
    """Whether [inputs] asks for it. A pattern that other vintages satisfy can do without this one."""
    home = project.file.parent
    name = os.path.relpath(_folder(project) / file.name, home)
    return any(
        fnmatchcase(name, os.path.relpath(home / entry.path.replace("\\", "/"), home))
        and not (file.role in _HISTORY | _LATE and match_files(entry.path, home))
        for entry in project.inputs.get(file.role, ())
    )


def _folder(project: Project) -> Path:
    return project.file.parent / project.refresh.folder


def _newest_vintage(project: Project, tell: Tell) -> int:
    """A vintage's files come out over several months. It is taken only when all are there."""
    statuses = set()
    for vintage in range(date.today().year - 1, _FIRST_VINTAGE - 1, -1):
        try:
            _download_together(_of_vintage(project, vintage), project, tell)
            return vintage
        except NotPublishedError as error:
            statuses.add(error.status)
            tell(f"  Vintage {vintage} is not all published: {error.address} is not there ({error.status}).")
    sign_in = ", or the server may want you to sign in" if HTTPStatus.UNAUTHORIZED in statuses else ""
    raise InputError(
        f"{project.refresh.base_url} has no whole vintage from {_FIRST_VINTAGE} on ({some(sorted(statuses))}). "
        f"The files may have moved{sign_in}: download them by hand into {_folder(project)}, or set refresh.base_url."
    )


def _download_together(files: Sequence[Wanted], project: Project, tell: Tell) -> None:
    folder, base = _folder(project), project.refresh.base_url.rstrip("/")
    folder.mkdir(parents=True, exist_ok=True)
    partials = {
        file: folder / f".{file.name}.{uuid.uuid4().hex[:8]}.part"
        for file in files
        if not (folder / file.name).exists()
    }
    try:
        for file, partial in partials.items():
            download(f"{base}/{file.path}", partial, tell)
            try:
                read_table(INPUTS[file.role], [InputFile(partial, file.name)], Ledger(), states=project.states)
            except InputError as error:
                raise DownloadError(f"{base}/{file.path} was not kept, because it cannot be read.\n{error}") from error
        for file, partial in partials.items():
            _record(folder, file.name, f"{base}/{file.path}", sha256(partial))
            partial.replace(folder / file.name)
            tell(f"  Downloaded {file.name} ({(folder / file.name).stat().st_size / 1e6:.1f} MB)")
    finally:
        for partial in partials.values():
            partial.unlink(missing_ok=True)


def _record(folder: Path, name: str, address: str, digest: str) -> None:
    try:
        record = dict(json.loads((folder / RECORD).read_bytes()))
    except FileNotFoundError:
        record = {}
    except (ValueError, TypeError) as error:
        raise InputError(f"{folder / RECORD} is damaged ({error}). Restore it, or delete it.") from error
    record[name] = {"address": address, "date": datetime.now(UTC).isoformat(timespec="seconds"), "sha256": digest}
    save(folder / RECORD, json.dumps(record, indent=2).encode() + b"\n", durably=True)
