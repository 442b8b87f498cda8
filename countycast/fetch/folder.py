"""A project's folder of downloads. A file gets its name there only once it is whole and has been read."""

import json
import os
import uuid
from collections.abc import Callable, Iterable, Sequence
from datetime import UTC, datetime
from fnmatch import fnmatchcase
from pathlib import Path
from typing import NamedTuple

import pandas as pd

from countycast.core.errors import InputError
from countycast.core.ledger import Ledger
from countycast.fetch.download import DownloadError, NotPublishedError, download
from countycast.files.paths import InputFile, save, sha256
from countycast.inputs.roles import read_table
from countycast.project.model import Project
from countycast.project.stages import INPUTS

RECORD = "downloads.json"
Tell = Callable[[str], None]


class Wanted(NamedTuple):
    role: str
    path: str  # under the site's address
    site: str = "base_url"  # its key in [refresh]
    saved_as: str = ""

    @property
    def name(self) -> str:
        return self.saved_as or self.path.rsplit("/", 1)[-1]


Failures = dict[Wanted, DownloadError]
Getter = Callable[[str, Path, Tell], None]  # from an address to a file


def folder_of(project: Project) -> Path:
    return project.file.parent / project.refresh.folder


def is_held(file: Wanted, project: Project) -> bool:
    return (folder_of(project) / file.name).exists()


def patterns_for(file: Wanted, project: Project) -> list[str]:
    """The paths under its role in [inputs] that would match it."""
    home = project.file.parent
    name = os.path.relpath(folder_of(project) / file.name, home)
    paths = (entry.path for entry in project.inputs.get(file.role, ()))
    return [path for path in paths if fnmatchcase(name, os.path.relpath(home / path.replace("\\", "/"), home))]


def read_held(file: Wanted, project: Project) -> pd.DataFrame:
    return _read(file, folder_of(project) / file.name, project)


def download_together(files: Sequence[Wanted], project: Project, tell: Tell, get: Getter = download) -> None:
    """All of those that the folder lacks, or none."""
    folder = folder_of(project)
    folder.mkdir(parents=True, exist_ok=True)
    partials = {
        file: folder / f".{file.name}.{uuid.uuid4().hex[:8]}.part" for file in files if not is_held(file, project)
    }
    addresses = {file: f"{project.refresh.site(file.site)}/{file.path}" for file in partials}
    try:
        for file, partial in partials.items():
            get(addresses[file], partial, tell)
            if partial.stat().st_size > 20e6:  # a large state's blocks take a while
                tell(f"  Reading {file.name} to check it")
            try:
                _read(file, partial, project)
            except InputError as error:
                raise DownloadError(f"{addresses[file]} was not kept, because it cannot be read.\n{error}") from error
        for file, partial in partials.items():
            _record(folder, file.name, addresses[file], sha256(partial))
            partial.replace(folder / file.name)
            tell(f"  Downloaded {file.name} ({(folder / file.name).stat().st_size / 1e6:.1f} MB)")
    finally:
        for partial in partials.values():
            partial.unlink(missing_ok=True)


def download_newest(editions: Iterable[Wanted], project: Project, tell: Tell, get: Getter = download) -> Failures:
    """The first of a file's editions that is out. Returns what failed, if none is or the server is at fault."""
    failed: Failures = {}
    for file in editions:
        try:
            download_together([file], project, tell, get)
            return {}
        except NotPublishedError as error:
            failed = failed or {file: error}
        except DownloadError as error:
            failed = {file: error}
            break
    for file, cause in failed.items():
        tell(f"  Skipped {file.name}.\n    {cause}")
    return failed


def _read(file: Wanted, path: Path, project: Project) -> pd.DataFrame:
    return read_table(INPUTS[file.role], [InputFile(path, file.name)], Ledger(), states=project.states)


def _record(folder: Path, name: str, address: str, digest: str) -> None:
    try:
        record = dict(json.loads((folder / RECORD).read_bytes()))
    except FileNotFoundError:
        record = {}
    except (ValueError, TypeError) as error:
        raise InputError(f"{folder / RECORD} is damaged ({error}). Restore it, or delete it.") from error
    record[name] = {"address": address, "date": datetime.now(UTC).isoformat(timespec="seconds"), "sha256": digest}
    save(folder / RECORD, json.dumps(record, indent=2).encode() + b"\n", durably=True)
