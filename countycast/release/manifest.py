"""What a release says about itself."""

import hashlib
import platform
from collections.abc import Mapping, Sequence
from importlib.metadata import version
from typing import Any

from countycast.project import Project
from countycast.release.staging import sha256

FORMAT_VERSION = 1
_PACKAGES = ("countycast", "dagster", "great_expectations", "numpy", "pandas", "pyarrow", "pydantic", "openpyxl")


def file_hashes(project: Project, name: str) -> list[list[str]]:
    return [[file.label, sha256(file.path)] for file in project.files(name)]


def recipe(project: Project, code: str) -> str:
    """A hash of everything but data that decides a table's content."""
    return hashlib.sha256(f"{project.model_dump_json()} {code} {package_versions()}".encode()).hexdigest()


def package_versions() -> dict[str, str]:
    return {"python": platform.python_version()} | {name: version(name) for name in _PACKAGES}


def build_manifest(
    project: Project, years: Sequence[int], code: str, files: Mapping[str, list[list[str]]]
) -> dict[str, Any]:
    """The manifest, less what publishing adds: the id, the time and the tables."""
    return {
        "format_version": FORMAT_VERSION,
        "settings": project.model_dump(mode="json") | {"years": list(years), "recode": project.recodes},
        "packages": package_versions(),
        "code_sha256": code,
        "inputs": [{"role": name, "path": path, "sha256": digest} for name in files for path, digest in files[name]],
    }
