"""A published release, opened for reading."""

import json
import os
from collections.abc import Iterator
from datetime import datetime
from pathlib import Path

import pandas as pd

from countycast.core.errors import CheckError, InputError
from countycast.files.paths import sha256
from countycast.project.model import Project
from countycast.release.manifest import (
    FORMAT_VERSION,
    MANIFEST,
    Manifest,
    content_hash,
    listed_files,
    restricted_files,
    restricted_folder,
)

_CLUTTER = (".DS_Store", "Thumbs.db", "desktop.ini")  # left by file browsers


class Release:
    """`folder` may be a release, or an output folder, which stands for its current one."""

    def __init__(self, folder: Path) -> None:
        if (folder / "current").is_dir():
            folder = folder / "current"
        if not (folder / MANIFEST).is_file():
            fault = CheckError if (folder / "checks.parquet").is_file() else InputError
            raise fault(f"{folder}: there is no {MANIFEST}. Give a release, or the --out folder of a run.")
        self.folder = folder.resolve()
        try:
            self.manifest: Manifest = json.loads((folder / MANIFEST).read_bytes())
            self.files = listed_files(self.folder, self.manifest)
            self.restricted = restricted_files(restricted_folder(folder), self.manifest)
            self.id: str = self.manifest["id"]
            self.created = datetime.fromisoformat(self.manifest["created"])
            newer = self.manifest["format_version"] > FORMAT_VERSION
        except (ValueError, KeyError, TypeError, AttributeError) as error:
            raise CheckError(f"{folder / MANIFEST} is damaged ({error!r}). Restore it from a copy.") from error
        if newer and self.id.endswith(content_hash(self.manifest)):
            raise InputError(f"{folder}: a later countycast published this release. Upgrade to read it.")

    def __contains__(self, name: str) -> bool:
        return name in self.manifest["tables"]

    def table(self, name: str) -> pd.DataFrame:
        return pd.read_parquet(self.folder / self.manifest["tables"][name]["file"])

    @property
    def restricted_at_hand(self) -> dict[Path, str]:
        """The restricted files, for whoever has their folder. A shared copy of the release is whole without it."""
        return self.restricted if os.access(restricted_folder(self.folder), os.R_OK) else {}

    @property
    def years(self) -> list[int]:
        return self.manifest["settings"]["years"]

    @property
    def project(self) -> Project:
        settings = dict(self.manifest["settings"])
        settings["years"] = settings.pop("asked_years", None)
        settings.pop("checks", None)  # the release has its own copies; the paths are of another's disk
        written = {key: value for key, value in settings.items() if value is not None}
        return Project.model_validate(written, context={"follows": True})

    @property
    def manifest_is_intact(self) -> bool:
        return self.id == f"{self.created:%Y%m%dT%H%M%SZ}-{content_hash(self.manifest)}"

    def alterations(self) -> Iterator[str]:
        if not self.manifest_is_intact:
            yield f"{MANIFEST} was edited: its content no longer gives its id."
        for path, expected in (self.files | self.restricted_at_hand).items():
            if not path.is_file():
                yield f"{path.name} is missing."
            elif sha256(path) != expected:
                yield f"{path.name} was altered: its SHA-256 is not the one in {MANIFEST}."
        for path in sorted(self.folder.iterdir()):
            if path not in self.files and path.name not in (MANIFEST, *_CLUTTER):
                yield f"{path.name} was added: {MANIFEST} does not list it."

    def require_outside(self, path: Path) -> None:
        above = (path.resolve(), *path.resolve().parents)
        if any(folder.parent == self.folder.parent and (folder / MANIFEST).is_file() for folder in above):
            raise InputError(f"{path}: a release never changes. Choose a place outside it.")

    def require_intact(self) -> None:
        if faults := [fault for fault in self.alterations() if "was added" not in fault]:
            raise CheckError("\n".join([f"{self.folder} is not as it was published.", *faults]))
