"""Publishing: the whole release or nothing."""

import hashlib
import json
import os
import shutil
import sys
import uuid
from collections.abc import Mapping
from datetime import UTC, datetime
from pathlib import Path
from typing import Any

import pyarrow.parquet as pq

from countycast.errors import CheckError, InputError
from countycast.release.staging import Staging


def require_publishable(out: Path) -> None:
    """Say before any work is done if `current` is something of the user's."""
    current = out / "current"
    if current.exists() and current.resolve().parent != (out / "releases").resolve() and not current.is_symlink():
        raise InputError(f"{current} is not a link to a release, so it will not be replaced. Move it, or change --out.")


def publish(out: Path, checked: Mapping[str, str], manifest: Mapping[str, Any]) -> Path:
    """Copy the staged tables, which must still have the hashes that were checked, and switch `current` to them."""
    require_publishable(out)
    staging = Staging(out)
    draft = staging.folder / f"release-{uuid.uuid4().hex}"
    draft.mkdir(parents=True)
    try:
        tables = {}
        for name, digest in sorted(checked.items()):
            data = staging.path(name).read_bytes()
            if hashlib.sha256(data).hexdigest() != digest:
                raise CheckError(f"{name} changed while it was being published. Run again.")
            copy = draft / f"{name}.parquet"
            _write_durably(copy, data)
            tables[name] = {"file": copy.name, "rows": pq.read_metadata(copy).num_rows, "sha256": digest}

        content = {**manifest, "tables": tables}
        digest = hashlib.sha256(json.dumps(content, sort_keys=True).encode()).hexdigest()
        now = datetime.now(UTC)
        release = out / "releases" / f"{now:%Y%m%dT%H%M%SZ}-{digest[:8]}"
        content = {"id": release.name, "created": now.isoformat(timespec="seconds"), **content}
        _write_durably(draft / "manifest.json", json.dumps(content, indent=2, ensure_ascii=False).encode() + b"\n")
        release.parent.mkdir(exist_ok=True)
        is_new = not release.exists()  # else the same content was published within this second
        if is_new:
            draft.rename(release)
        try:
            _point_current(out, release)
        except OSError:
            if is_new:
                release.rename(draft)
            raise
        return release
    finally:
        shutil.rmtree(draft, ignore_errors=True)


def _write_durably(path: Path, data: bytes) -> None:
    with path.open("wb") as stream:
        stream.write(data)
        stream.flush()
        os.fsync(stream.fileno())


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
