"""One writer at a time in an output folder. The system frees the lock when its holder is killed."""

from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

from filelock import FileLock, Timeout

from countycast.core.errors import InputError
from countycast.release.staging import Staging


def folder_lock(out: Path) -> Path:
    return out / ".dagster" / "run.lock"


def is_held(lock: Path) -> bool:
    try:
        with FileLock(lock, timeout=0):
            return False
    except Timeout:
        return True


@contextmanager
def writing_to(out: Path, wait: bool = False) -> Iterator[None]:
    (out / ".dagster").mkdir(parents=True, exist_ok=True)
    try:
        lock = FileLock(folder_lock(out)).acquire(timeout=-1 if wait else 0)
    except Timeout as error:
        raise InputError(f"{out}: another run is writing here. Wait for it, or change --out.") from error
    with lock:
        Staging(out).sweep()
        yield
