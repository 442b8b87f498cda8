import json

import pytest

from countycast.core.errors import InputError
from countycast.counties.tables import STATE_TOTALS
from countycast.files.paths import sha256
from countycast.release import publish as publishing
from countycast.release.parquet import to_parquet
from tests.support import rows


def publish(out, population):
    table = to_parquet(STATE_TOTALS, rows("geoid year population", ["03", 2020, population]), "Made up")
    return publishing.publish(out, {"state_totals": table}, {}, {}, {})


def test_a_new_release_leaves_the_old_one_as_it_was(tmp_path):
    first, second = publish(tmp_path, 1), publish(tmp_path, 2)
    assert (tmp_path / "current").resolve() == second > first
    for release in (first, second):
        listed = json.loads((release / "manifest.json").read_text())["tables"]["state_totals"]
        assert (listed["sha256"], listed["rows"]) == (sha256(release / "state_totals.parquet"), 1)


def test_the_same_content_is_published_again_only_to_replace_a_damaged_release(tmp_path):
    first = publish(tmp_path, 1)
    assert publish(tmp_path, 1) == first
    (first / "state_totals.parquet").write_bytes(b"")
    assert publish(tmp_path, 1) != first


@pytest.mark.parametrize("breaks", ["save", "_sync", "_point_current"])
def test_a_failure_while_publishing_leaves_nothing(tmp_path, monkeypatch, breaks):
    first = publish(tmp_path, 1)

    def full_disk(*_, **__):
        raise OSError(28, "No space left on device")

    monkeypatch.setattr(publishing, breaks, full_disk)
    with pytest.raises(OSError, match="No space"):
        publish(tmp_path, 2)
    assert list((tmp_path / "releases").iterdir()) == [first] == [(tmp_path / "current").resolve()]


def test_a_users_own_folder_named_current_is_kept(tmp_path):
    (tmp_path / "current").mkdir()
    with pytest.raises(InputError, match="not a link"):
        publish(tmp_path, 1)


def test_prune_keeps_the_newest_and_the_current(tmp_path):
    releases = [publish(tmp_path, population) for population in range(4)]
    (tmp_path / "current").unlink()
    (tmp_path / "current").symlink_to(releases[0])
    assert publishing.prune(tmp_path, 1) == releases[1:3]
    assert sorted((tmp_path / "releases").iterdir()) == [releases[0], releases[3]]
