"""What a release says about itself. Like `paths`, this needs only the standard library."""

import hashlib
import json
import os
import platform
from collections.abc import Iterable, Mapping
from functools import cache
from importlib.metadata import version
from pathlib import Path
from typing import Any

from countycast.files.paths import digest, sha256

FORMAT_VERSION = 1
MANIFEST = "manifest.json"
Manifest = dict[str, Any]
_PACKAGES = (
    "countycast", "dagster", "great_expectations", "numpy", "pandas", "pyarrow", "pydantic", "openpyxl", "chartkick",
    "pyshp", "shapely",
)  # fmt: skip


@cache
def package_versions() -> dict[str, str]:
    return {"python": platform.python_version()} | {name: version(name) for name in _PACKAGES}


@cache
def code_hash() -> str:
    """A hash of the source, since a version number doesn't change with every edit."""
    found = hashlib.sha256()
    for package in ("assets", "countycast", "expectations"):
        for file in sorted((Path(__file__).parents[2] / package).rglob("*")):
            if file.suffix in (".py", ".html", ".css", ".js"):
                found.update(file.read_bytes())
    return found.hexdigest()


def content_hash(manifest: Mapping[str, Any]) -> str:
    """What ends a release's id. Releases of the same content share it."""
    content = {key: value for key, value in manifest.items() if key not in ("id", "created")}
    return digest(json.dumps(content, sort_keys=True).encode())[:8]


def listed_files(folder: Path, manifest: Manifest) -> dict[Path, str]:
    """Each file that the manifest vouches for, with its hash."""
    entries = [*manifest["tables"].values(), *manifest.get("files", {}).values()]
    return _inside(folder, entries)


def _inside(folder: Path, entries: Iterable[Mapping[str, str]]) -> dict[Path, str]:
    """A stranger's manifest must not lead a reader to other files, by a name or through a link."""
    files = {}
    for entry in entries:
        path = folder / entry["file"]
        if path.name != entry["file"] or Path(os.path.realpath(path)).parent != folder.resolve():
            raise ValueError(f"{entry['file']} is outside the release")
        files[path] = entry["sha256"]
    return files


def restricted_folder(release: Path) -> Path:
    """Where a release's confidential tables are: outside it, so that no copy of it takes them along."""
    release = release.resolve()
    return release.parent.parent / "restricted" / release.name


def restricted_files(folder: Path, manifest: Manifest) -> dict[Path, str]:
    return _inside(folder, manifest.get("restricted", {}).values())


def intact_manifest(folder: Path) -> Manifest | None:
    """A release's manifest, if it and every file that it lists are as they were published."""
    try:
        manifest = json.loads((folder / MANIFEST).read_bytes())
        files = listed_files(folder, manifest) | restricted_files(restricted_folder(folder), manifest)
        whole = all(sha256(path) == expected for path, expected in files.items())
        return manifest if whole and manifest["id"].endswith(content_hash(manifest)) else None
    except (OSError, ValueError, KeyError, TypeError, AttributeError):
        return None
