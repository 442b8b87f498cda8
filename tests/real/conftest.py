"""These tests read real agency files in place, from ../shared."""

import os
from functools import cache

import pytest

from tests.support import ROOT, release_tables, run_project


@pytest.fixture(scope="session")
def shared():
    folder = ROOT.parent / "shared"
    if not (folder / "data").is_dir():
        (pytest.fail if os.environ.get("CI") else pytest.skip)("the real data, ../shared/data, is absent")
    return folder


@pytest.fixture(scope="session")
def published(shared, tmp_path_factory):
    """Run a project once, as a user would, and return its output folder."""

    @cache
    def publish(project):
        out = tmp_path_factory.mktemp("out")
        assert run_project(shared / "projects" / project, out) == 0
        return out

    return publish


@pytest.fixture(scope="session")
def run(published):
    return lambda project: release_tables(published(project))
