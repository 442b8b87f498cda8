"""What became of an output folder's runs: still going, dead, or failed on their input."""

import time
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

import dagster as dg
from filelock import FileLock

from countycast.core.errors import InputError
from pipeline.lock import folder_lock, is_held

FROM_COMMAND_LINE = {"countycast/started_by": "command line"}
TIME_TO_START = 180  # seconds, as in Dagster's own run monitoring
_OUT = "countycast/out"
_UNFINISHED = [dg.DagsterRunStatus[name] for name in ("QUEUED", "NOT_STARTED", "STARTING", "STARTED", "CANCELING")]


def folder_tag(out: Path) -> dict[str, str]:
    return {_OUT: str(out.resolve())}


def run_tags(out: Path) -> dict[str, str]:
    return FROM_COMMAND_LINE | folder_tag(out)


def _signs(out: Path) -> Path:
    return out / ".dagster" / "alive"


@contextmanager
def alive(out: Path, run_id: str) -> Iterator[None]:
    """Shows that a run's process lives, which Dagster's default launcher forgets when it is itself restarted."""
    sign = _signs(out) / f"{run_id}.lock"
    sign.parent.mkdir(parents=True, exist_ok=True)
    try:
        with FileLock(sign):
            yield
    finally:
        sign.unlink(missing_ok=True)


def unfinished_runs(instance: dg.DagsterInstance, out: Path) -> list[dg.RunRecord]:
    here = folder_tag(out)[_OUT]
    records = instance.get_run_records(dg.RunsFilter(statuses=_UNFINISHED))
    return [record for record in records if record.dagster_run.tags.get(_OUT, here) == here]


def close_dead_runs(
    instance: dg.DagsterInstance, out: Path, locked: bool = False, time_to_start: float = TIME_TO_START
) -> None:
    """Each would keep a place in Dagster's queue for ever. `locked`: the caller holds the folder's lock."""
    for record in unfinished_runs(instance, out):
        run = record.dagster_run
        sign = _signs(out) / f"{run.run_id}.lock"
        if run.status == dg.DagsterRunStatus.QUEUED:
            continue
        if FROM_COMMAND_LINE.items() <= run.tags.items():  # it holds the folder's lock as long as it lives
            dead = locked or not is_held(folder_lock(out))
        elif sign.exists():
            dead = not is_held(sign)
        else:
            last = instance.get_records_for_run(run.run_id, limit=1, ascending=False).records
            heard = last[0].timestamp if last else record.create_timestamp.timestamp()
            dead = time.time() - heard >= time_to_start
        if dead and (now := instance.get_run_by_id(run.run_id)) and not now.is_finished:
            instance.report_run_failed(now, "Its process was killed.")
    for sign in _signs(out).glob("*.lock"):
        owner = instance.get_run_by_id(sign.stem)
        if (owner is None or owner.is_finished) and not is_held(sign):
            sign.unlink(missing_ok=True)


def failed_on_input(instance: dg.DagsterInstance, run: dg.DagsterRun) -> bool:
    """Whether it met a bad file or a failed suite, which the same content would meet again."""
    for entry in instance.all_logs(run.run_id, dg.DagsterEventType.STEP_FAILURE):
        error = entry.get_dagster_event().step_failure_data.error
        while error:
            if error.cls_name in (InputError.__name__, "DagsterAssetCheckFailedError"):
                return True
            error = error.cause
    return False
