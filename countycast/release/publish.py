"""Publishing: the whole release or nothing."""

import json
import os
import shutil
import sys
import uuid
from collections.abc import Mapping
from datetime import UTC, datetime, timedelta
from pathlib import Path

import pyarrow as pa
import pyarrow.parquet as pq

from countycast.core.errors import InputError
from countycast.files.paths import digest, save
from countycast.release.manifest import MANIFEST, Manifest, content_hash, intact_manifest, restricted_folder


def require_publishable(out: Path) -> None:
    """Say before any work is done if `current` is something of the user's."""
    current = out / "current"
    if current.exists() and current.resolve().parent != (out / "releases").resolve() and not current.is_symlink():
        raise InputError(f"{current} is not a link to a release, so it will not be replaced. Move it, or change --out.")


def _listing(files: Mapping[str, bytes]) -> Manifest:
    return {name: {"file": name, "sha256": digest(data)} for name, data in sorted(files.items())}


def publish(
    out: Path, tables: Mapping[str, bytes], files: Mapping[str, bytes], restricted: Mapping[str, bytes], about: Manifest
) -> Path:
    """Write a release and switch `current` to it. If `current` already has this content, it stays."""
    require_publishable(out)
    content = about | {
        "tables": {
            name: {"file": f"{name}.parquet", "rows": pq.read_metadata(pa.BufferReader(data)).num_rows}
            | {"sha256": digest(data)}
            for name, data in sorted(tables.items())
        },
        "files": _listing(files),
        "restricted": _listing(restricted),
    }
    current = intact_manifest(out / "current")
    if current and current == content | {"id": current["id"], "created": current["created"]}:
        return out / "releases" / (out / "current").resolve().name

    now = datetime.now(UTC)
    while any((out / "releases").glob(f"{now:%Y%m%dT%H%M%SZ}-*")):  # ids sort in the order of publishing
        now += timedelta(seconds=1)
    release = out / "releases" / f"{now:%Y%m%dT%H%M%SZ}-{content_hash(content)}"
    manifest = {"id": release.name, "created": now.isoformat(timespec="seconds"), **content}
    public = {f"{name}.parquet": data for name, data in tables.items()} | dict(files)
    public[MANIFEST] = json.dumps(manifest, indent=2, ensure_ascii=False).encode() + b"\n"
    try:
        if restricted:
            restricted_folder(release).parent.mkdir(mode=0o700, exist_ok=True)
            _write_folder(out, restricted_folder(release), restricted)
        _write_folder(out, release, public)
        _point_current(out, release)
    except OSError:
        _delete(out, release)
        raise
    return release


def _draft(out: Path) -> Path:
    (out / ".staging").mkdir(parents=True, exist_ok=True)
    return out / ".staging" / f"release-{uuid.uuid4().hex}"


def _write_folder(out: Path, folder: Path, files: Mapping[str, bytes]) -> None:
    draft = _draft(out)
    try:
        for name, data in files.items():
            save(draft / name, data, durably=True)
        _sync(draft)
        folder.parent.mkdir(exist_ok=True)
        shutil.rmtree(folder, ignore_errors=True)  # restricted tables of this content, left by a kill
        draft.rename(folder)
        _sync(folder.parent)
    finally:
        shutil.rmtree(draft, ignore_errors=True)


def _delete(out: Path, release: Path) -> None:
    """Each folder is moved first, so that a kill leaves no half of a release among the whole ones."""
    for folder in (release, restricted_folder(release)):
        if folder.exists():
            shutil.rmtree(folder.rename(_draft(out)))


def prune(out: Path, keep: int) -> list[Path]:
    """Delete all but the newest releases. The current one always stays."""
    releases = sorted(path for path in (out / "releases").iterdir() if (path / MANIFEST).is_file())
    old = [path for path in releases[:-keep] if path.resolve() != (out / "current").resolve()]
    for release in old:
        _delete(out, release)
    return old


def _sync(folder: Path) -> None:
    if sys.platform != "win32":
        descriptor = os.open(folder, os.O_RDONLY)
        try:
            os.fsync(descriptor)
        finally:
            os.close(descriptor)


def _point_current(out: Path, release: Path) -> None:
    link, current = out / f".current-{uuid.uuid4().hex}", out / "current"
    if sys.platform == "win32":
        import _winapi

        # Symbolic links need privileges on Windows, and a junction cannot replace another in one step.
        _winapi.CreateJunction(str(release.resolve()), str(link))
        if current.exists():
            current.rmdir()
    else:
        link.symlink_to(release.relative_to(out), target_is_directory=True)
    link.replace(current)
