"""The Dagster instance in which `run` keeps its history for the UI."""

import os
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any

import dagster as dg
import sqlalchemy
from filelock import FileLock, Timeout

from countycast.errors import InputError

# Capturing each step's output would hide the progress lines.
_SETTINGS = {
    "telemetry": {"enabled": False},
    "compute_logs": {"module": "dagster._core.storage.noop_compute_log_manager", "class": "NoOpComputeLogManager"},
}


def _skip_syncs(connection: Any, _: object) -> None:
    """Dagster's SQLite log would wait for the disk thousands of times a run. Releases are synced on their own."""
    connection.execute("PRAGMA synchronous = OFF")


@contextmanager
def run_history(out: Path) -> Iterator[dg.DagsterInstance]:
    """The instance of an output folder, held for one run at a time."""
    os.environ["DAGSTER_DISABLE_TELEMETRY"] = "1"
    home = out / ".dagster"
    home.mkdir(parents=True, exist_ok=True)
    try:
        lock = FileLock(home / "run.lock").acquire(timeout=0)
    except Timeout as error:
        raise InputError(f"{out}: another run is writing here. Wait for it, or change --out.") from error
    sqlalchemy.event.listen(sqlalchemy.Engine, "connect", _skip_syncs)
    try:
        with lock, dg.DagsterInstance.local_temp(str(home.resolve()), _SETTINGS) as instance:
            yield instance
    except sqlalchemy.exc.DatabaseError as error:
        raise InputError(f"{home}: the run history cannot be used ({error.orig}). Delete that folder.") from error
    finally:
        sqlalchemy.event.remove(sqlalchemy.Engine, "connect", _skip_syncs)
