import tomllib

import pytest

from tests.lowest.pins import pins
from tests.support import ROOT

DECLARED = (ROOT / "pyproject.toml").read_text()


def test_each_range_gives_its_floor():
    text = 'build-system.requires = ["a>=1.27"]\nproject.dependencies = ["b-c>=3.0.13,<4"]'
    assert list(pins(text)) == ["a==1.27", "b-c==3.0.13"]
    with pytest.raises(SystemExit, match='"a" has no plain floor'):
        list(pins(text.replace(">=1.27", "")))


def test_every_requirement_has_a_floor():
    assert len(list(pins(DECLARED))) > len(tomllib.loads(DECLARED)["project"]["dependencies"])


def test_the_suite_runs_the_team_extra_at_its_floors():
    """`make lowest` leaves it out, since it would lift dagster off its own floor."""
    floors = tomllib.loads(DECLARED)["project"]["optional-dependencies"]["team"]
    assert {floor.replace(">=", "==") for floor in floors} <= set((ROOT / "constraints.txt").read_text().split())
