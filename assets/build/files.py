"""Input files as Dagster source assets."""

import re
from typing import Any

import dagster as dg

from countycast.core.errors import InputError
from countycast.files.paths import InputFile, sha256
from countycast.project.model import Project

_VERSION_TAG = "dagster/data_version"


def file_keys(project: Project, role: str) -> dict[dg.AssetKey, InputFile]:
    try:
        files = project.files(role)
    except InputError:  # the definitions must still load, so that a run can fail and say which file is missing
        return {}
    keys: dict[dg.AssetKey, InputFile] = {}
    for number, file in enumerate(files, 1):
        key = dg.AssetKey(["files", role, re.sub(r"\W", "_", file.path.name, flags=re.ASCII)])
        keys[dg.AssetKey([*key.path[:2], f"{key.path[2]}_{number}"]) if key in keys else key] = file
    return keys


def _every_file(project: Project) -> dict[dg.AssetKey, InputFile]:
    return {key: file for role in (*project.inputs, *project.given) for key, file in file_keys(project, role).items()}


def _vintage(file: InputFile) -> str:
    years = re.findall(r"(?<!\d)(?:19|20)\d\d(?!\d)", file.path.name)
    return str(file.vintage or max(years, default="not stated"))


def _about(file: InputFile) -> dict[str, dg.TextMetadataValue]:
    return {"path": dg.MetadataValue.text(file.label), "vintage": dg.MetadataValue.text(_vintage(file))}


def file_assets(project: Project) -> list[dg.AssetSpec]:
    return [
        dg.AssetSpec(key, group_name="files", description=f"A file of `{key.path[1]}`.", metadata=_about(file))
        for key, file in _every_file(project).items()
    ]


def new_observations(project: Project, instance: dg.DagsterInstance) -> list[dg.AssetObservation]:
    """One for each file whose hash Dagster has not seen last. They are what marks its table stale in the UI."""
    observations = []
    for key, file in _every_file(project).items():
        found = sha256(file.path)
        seen = [record.asset_observation for record in instance.fetch_observations(key, limit=1).records]
        if not any(last and last.tags.get(_VERSION_TAG) == found for last in seen):
            metadata: dict[str, Any] = {**_about(file), "sha256": found, "bytes": file.path.stat().st_size}
            observations.append(dg.AssetObservation(key, metadata=metadata, tags={_VERSION_TAG: found}))
    return observations
