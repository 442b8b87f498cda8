"""The Dagster instance of an output folder, which `run` and `ui` share."""

import json
import os
import re
import shutil
import sqlite3
from collections.abc import Iterator
from contextlib import closing, contextmanager
from importlib.util import find_spec
from pathlib import Path
from typing import Any

import dagster as dg
import sqlalchemy

from countycast.core.errors import InputError
from countycast.files.paths import save
from pipeline.runs import close_dead_runs

POSTGRES = "COUNTYCAST_POSTGRES_URL"
_SETTINGS: dict[str, Any] = {
    "telemetry": {"enabled": False},
    "nux": {"enabled": False},  # the UI's sign-up form
    # Capturing each step's output would hide the progress lines.
    "compute_logs": {"module": "dagster._core.storage.noop_compute_log_manager", "class": "NoOpComputeLogManager"},
}


def require_team_extra(module: str) -> None:
    if find_spec(module) is None:
        raise InputError(f"{module} is not installed. In countycast's folder, run: pip install '.[team]'")


def dagster_home(out: Path) -> Path:
    os.environ["DAGSTER_DISABLE_TELEMETRY"] = "1"
    home, settings = (out / ".dagster").resolve(), dict(_SETTINGS)
    if os.environ.get(POSTGRES):
        require_team_extra("dagster_postgres")
        # Dagster installs psycopg2, and SQLAlchemy 2.1 looks for another driver unless it is told.
        os.environ[POSTGRES] = re.sub(r"^postgres(ql)?://", "postgresql+psycopg2://", os.environ[POSTGRES])
        settings["storage"] = {"postgres": {"postgres_url": {"env": POSTGRES}}}  # so that no password is written
    save(home / "dagster.yaml", json.dumps(settings, indent=2).encode())
    return home


def _skip_syncs(connection: Any, _: object) -> None:
    """Dagster's SQLite log would wait for the disk thousands of times a run. Releases are synced on their own."""
    if isinstance(connection, sqlite3.Connection):
        connection.execute("PRAGMA synchronous = OFF")


def _set_aside_if_broken(home: Path) -> None:
    """A kill while the databases are made, or a power cut, can leave them unusable. They hold only history."""
    ready, broken = home / "ready", False
    for database in (home / "history" / "runs.db", home / "history" / "runs" / "index.db"):
        if database.exists():
            try:
                with closing(sqlite3.connect(database)) as connection:
                    connection.execute("SELECT count(*) FROM sqlite_master")
            except sqlite3.DatabaseError as error:
                broken |= error.sqlite_errorcode in (sqlite3.SQLITE_NOTADB, sqlite3.SQLITE_CORRUPT)
    if broken or not ready.exists():
        ready.unlink(missing_ok=True)
        for name in ("history", "schedules"):
            if (home / name).exists():
                shutil.rmtree(home / f"{name}.damaged", ignore_errors=True)
                (home / name).rename(home / f"{name}.damaged")


def _quicker_log(home: Path) -> dict[str, Any]:
    """Its parent class is private to Dagster. If that has moved or changed, the stock log does the same more slowly."""
    try:
        from pipeline.event_log import KeptOpenEventLog, fits_dagster
    except ImportError:
        return {}
    log = {"module": KeptOpenEventLog.__module__, "class": KeptOpenEventLog.__name__}
    config = {"base_dir": str(home / "history" / "runs")}
    return {"event_log_storage": log | {"config": config}} if fits_dagster() else {}


@contextmanager
def open_instance(out: Path) -> Iterator[dg.DagsterInstance]:
    """Call it while holding the folder's lock."""
    home = dagster_home(out)
    _set_aside_if_broken(home)
    sqlalchemy.event.listen(sqlalchemy.Engine, "connect", _skip_syncs)
    try:
        with dg.DagsterInstance.local_temp(
            str(home), {} if os.environ.get(POSTGRES) else _quicker_log(home)
        ) as instance:
            (home / "ready").touch()
            close_dead_runs(instance, out, locked=True)
            yield instance
    except sqlalchemy.exc.DatabaseError as error:
        place = f"the database of {POSTGRES}" if os.environ.get(POSTGRES) else home
        raise InputError(f"{place}: run history cannot be kept ({error.orig}). Check its access and space.") from error
    finally:
        sqlalchemy.event.remove(sqlalchemy.Engine, "connect", _skip_syncs)
