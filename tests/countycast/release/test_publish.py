import json

import pytest

from countycast.adjustments import Ledger
from countycast.errors import CheckError, InputError
from countycast.release import publish as publishing
from countycast.release.staging import Origin, Staging, sha256
from countycast.tables.outputs import STATE_TOTALS
from tests.support import rows


def stage(out, population):
    staging = Staging(out)
    frame = rows("geoid year population", ["03", 2020, population])
    staging.write(STATE_TOTALS, frame, Ledger().frame(), Origin("", {}, []), "Made up")
    return staging.hashes(["state_totals"])


def test_a_new_release_leaves_the_old_one_as_it_was(tmp_path):
    first = publishing.publish(tmp_path, stage(tmp_path, 1), {})
    second = publishing.publish(tmp_path, stage(tmp_path, 2), {})
    assert (tmp_path / "current").resolve() == second != first
    for release in (first, second):
        listed = json.loads((release / "manifest.json").read_text())["tables"]["state_totals"]
        assert (listed["sha256"], listed["rows"]) == (sha256(release / "state_totals.parquet"), 1)


@pytest.mark.parametrize("breaks", ["_write_durably", "_point_current"])
def test_a_failure_while_publishing_leaves_nothing(tmp_path, monkeypatch, breaks):
    first = publishing.publish(tmp_path, stage(tmp_path, 1), {})

    def full_disk(*_):
        raise OSError(28, "No space left on device")

    monkeypatch.setattr(publishing, breaks, full_disk)
    with pytest.raises(OSError, match="No space"):
        publishing.publish(tmp_path, stage(tmp_path, 2), {})
    assert list((tmp_path / "releases").iterdir()) == [first] == [(tmp_path / "current").resolve()]


def test_bytes_that_changed_after_their_check_are_refused(tmp_path):
    checked = stage(tmp_path, 1)
    stage(tmp_path, -1)
    with pytest.raises(CheckError, match="changed"):
        publishing.publish(tmp_path, checked, {})
    assert not (tmp_path / "releases").exists()


def test_a_users_own_folder_named_current_is_kept(tmp_path):
    (tmp_path / "current").mkdir()
    with pytest.raises(InputError, match="not a link"):
        publishing.publish(tmp_path, stage(tmp_path, 1), {})
