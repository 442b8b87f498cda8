"""Telling that nothing has changed since the current release, without importing anything heavy."""

import json
from pathlib import Path

from countycast.files.paths import match_files, save, sha256
from countycast.project.suite_role import SUITE_ROLE
from countycast.release.manifest import code_hash, intact_manifest, package_versions


def _stamp(out: Path) -> Path:
    return out / ".staging" / "published.json"


def remember(out: Path, project_sha256: str, release: Path) -> None:
    """The project file's own hash stays out of the manifest, or a new comment would make a new release."""
    save(_stamp(out), json.dumps([project_sha256, release.name]).encode())


def unchanged_release(project_file: Path, out: Path) -> Path | None:
    """The current release, if it is whole and was built from these same bytes by this same code."""
    release = out / "releases" / (out / "current").resolve().name
    try:
        if json.loads(_stamp(out).read_bytes()) != [sha256(project_file), release.name]:
            return None
        manifest = intact_manifest(release)
        if not manifest or (manifest["code_sha256"], manifest["packages"]) != (code_hash(), package_versions()):
            return None
        settings, folder = manifest["settings"], project_file.parent
        inputs = set()
        suites = {SUITE_ROLE + table: entries for table, entries in settings.get("checks", {}).items()}
        for role, entries in (settings["inputs"] | settings["given"] | suites).items():
            for entry in entries:
                if not (labels := match_files(entry["path"], folder)):
                    return None
                inputs |= {(role, label, sha256(folder / label)) for label in labels}
    except (OSError, ValueError):
        return None
    # Their order follows from the project file and their names.
    return release if inputs == {(row["role"], row["path"], row["sha256"]) for row in manifest["inputs"]} else None
