"""Building on a second core gives what one process gives, and hides none of its errors."""

import pytest

from pipeline import ahead
from tests.support import TOTALS, release_bytes, run_given


@pytest.fixture
def second_core(monkeypatch):
    def switch_on():
        monkeypatch.setattr(ahead, "_WORTHWHILE", 0)
        monkeypatch.setattr(ahead.os, "cpu_count", lambda: 2)

    return switch_on


def test_the_other_process_builds_the_same_release(tmp_path, second_core, monkeypatch):
    for name in ("alone", "ahead"):
        (tmp_path / name).mkdir()
    assert run_given(tmp_path / "alone", TOTALS) == 0
    second_core()
    built_here, compute = [], ahead.Builder._compute
    monkeypatch.setattr(ahead.Builder, "_compute", lambda *a: (built_here.append(a[1].table.name), compute(*a)))
    assert run_given(tmp_path / "ahead", TOTALS) == 0
    assert built_here == ["adjustments", "checks"]
    assert release_bytes(tmp_path / "ahead" / "out") == release_bytes(tmp_path / "alone" / "out")


def test_bad_input_and_a_failed_check_are_still_reported(tmp_path, second_core, capsys):
    second_core()
    assert run_given(tmp_path, TOTALS.assign(population=-1)) == 2
    assert "is negative" in capsys.readouterr().err
    assert run_given(tmp_path, TOTALS[1:]) == 1
    assert not (tmp_path / "out" / "current").exists()
