"""Finding, hashing and saving files. It imports nothing heavy, so that a run with nothing to do is quick."""

import glob
import hashlib
import os
import uuid
from pathlib import Path
from typing import NamedTuple

# Spreadsheets' lock files, and downloads or copies that have not finished.
_UNFINISHED = (".part", ".partial", ".crdownload", ".download", ".tmp")


def match_files(pattern: str, folder: Path) -> list[str]:
    """A path or glob as the names of files. A file's own name wins, since names can hold brackets."""
    if os.path.isfile(folder / pattern):  # noqa: PTH113 (Path.is_file raises on a name that is too long)
        return [pattern]
    pattern = pattern.replace("\\", "/")  # as written on Windows
    names = glob.glob(pattern, root_dir=folder, recursive=True)  # noqa: PTH207 (Path.glob refuses absolute patterns)
    return sorted(
        name
        for name in names
        if (folder / name).is_file() and not Path(name).name.startswith("~$") and not name.endswith(_UNFINISHED)
    )


def sha256(path: Path) -> str:
    with path.open("rb") as stream:
        return hashlib.file_digest(stream, "sha256").hexdigest()


def digest(data: bytes) -> str:
    return hashlib.sha256(data).hexdigest()


def save(path: Path, data: bytes, durably: bool = False) -> None:
    """Write a file whole or not at all."""
    path.parent.mkdir(parents=True, exist_ok=True)
    partial = path.with_name(f".{path.name}.{uuid.uuid4().hex[:8]}.part")
    try:
        with partial.open("wb") as stream:
            stream.write(data)
            if durably:
                stream.flush()
                os.fsync(stream.fileno())
        partial.replace(path)
    except OSError as error:
        raise OSError(error.errno, error.strerror, str(path)) from error  # a failed write names no file
    finally:
        partial.unlink(missing_ok=True)


class InputFile(NamedTuple):
    path: Path
    label: str  # as the user would write it, so that a release holds no path of the machine
    vintage: int | None = None
    scenario: str | None = None
