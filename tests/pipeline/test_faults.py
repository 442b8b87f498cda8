"""A kill, a full disk or a second run leaves `current` whole, and the next run recovers."""

import errno
import multiprocessing
import os
import shutil
import signal
import sys

import numpy as np
import pytest
from filelock import FileLock

from pipeline import event_log, launch
from pipeline.cli import main
from pipeline.instance import open_instance
from tests.support import TOTALS, release_bytes, run_given

NEWER = TOTALS.assign(population=5100.0)
_WRITES = ("os.rename", "os.symlink", "os.mkdir", "sqlite3.connect")


def run_until(folder, point, fault):
    """Run in a child, with `fault` at its nth change to the disk. Returns its status and how many it made."""
    fork = multiprocessing.get_context("fork")
    count = fork.RawValue("i", 0)

    def watch(event, arguments):
        writes = event in _WRITES or (event == "open" and "w" in str(arguments[1]))
        if writes and str(folder / "out") in str(arguments):
            count.value += 1
            if count.value >= point:
                fault()

    child = fork.Process(target=lambda: (sys.addaudithook(watch), sys.exit(run_given(folder, NEWER))))
    child.start()
    child.join()
    return child.exitcode, count.value


def kill():
    os.kill(os.getpid(), signal.SIGKILL)


def fill_disk():
    raise OSError(errno.ENOSPC, "No space left on device")


@pytest.fixture(scope="module")
def clean(tmp_path_factory):
    """A folder with one release, the bytes of the next, and the number of writes that make it."""
    first, second = tmp_path_factory.mktemp("first"), tmp_path_factory.mktemp("second") / "copy"
    assert run_given(first, TOTALS) == 0
    status, writes = run_until(shutil.copytree(first, second, symlinks=True), np.inf, kill)
    assert status == 0
    return first, release_bytes(second / "out"), writes


# Shares of the run, crowded at its end, where it publishes.
@pytest.mark.parametrize(
    ("fault", "status", "share"),
    [(kill, -signal.SIGKILL, share) for share in (*np.linspace(0.02, 0.8, 10), *np.linspace(0.83, 1, 10))]
    + [(fill_disk, 2, share) for share in (0.02, 0.4, 0.85, 0.95)],
)
def test_a_fault_at_any_point(clean, tmp_path, fault, status, share):
    first, expected, writes = clean
    folder = shutil.copytree(first, tmp_path / "copy", symlinks=True)
    out = folder / "out"
    assert run_until(folder, int(share * writes), fault)[0] == status
    assert main(["verify", str(out)]) == 0
    assert release_bytes(out) in (release_bytes(first / "out"), expected)
    assert run_given(folder, NEWER) == 0
    assert release_bytes(out) == expected


def test_a_kill_while_run_history_is_first_made(clean, tmp_path):
    assert run_until(tmp_path, 12, kill)[0] == -signal.SIGKILL
    assert run_given(tmp_path, NEWER) == 0
    assert release_bytes(tmp_path / "out") == clean[1]


def test_a_damaged_run_history_is_set_aside(tmp_path):
    assert run_given(tmp_path, TOTALS) == 0
    (tmp_path / "out" / ".dagster" / "history" / "runs.db").write_text("not a database" * 100)
    assert run_given(tmp_path, NEWER) == 0
    assert (tmp_path / "out" / ".dagster" / "history.damaged" / "runs.db").exists()


def test_two_runs_cannot_share_a_folder(tmp_path, capsys):
    (tmp_path / "out" / ".dagster").mkdir(parents=True)
    with FileLock(tmp_path / "out" / ".dagster" / "run.lock"):
        assert run_given(tmp_path, TOTALS) == 2
    assert "another run" in capsys.readouterr().err


def test_a_run_that_claims_success_and_leaves_a_stale_release_fails(clean, tmp_path, monkeypatch, capsys):
    folder = shutil.copytree(clean[0], tmp_path / "copy", symlinks=True)
    monkeypatch.setattr(launch, "launch", lambda builder, cluster: None)
    assert run_given(folder, NEWER) == 1
    printed = capsys.readouterr()
    assert "now asks for" in printed.err
    assert "Nothing has changed" not in printed.out


@pytest.mark.parametrize("change", ["moved", "other parameters"])
def test_the_stock_event_log_stands_in_if_dagsters_class_changes(tmp_path, monkeypatch, change):
    with open_instance(tmp_path / "out") as instance:
        assert type(instance.event_log_storage) is event_log.KeptOpenEventLog
    stock = event_log.SqliteEventLogStorage
    if change == "moved":
        monkeypatch.setitem(sys.modules, event_log.__name__, None)
    else:
        connect = stock._connect
        monkeypatch.setattr(stock, "_connect", lambda self, shard, timeout=30: connect(self, shard))
    assert run_given(tmp_path, TOTALS) == 0
    with open_instance(tmp_path / "out") as instance:
        assert not isinstance(instance.event_log_storage, event_log.KeptOpenEventLog)
        assert instance.all_logs(instance.get_runs()[0].run_id)
