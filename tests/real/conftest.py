"""These tests read real agency files in place, from ../shared."""

import os
from pathlib import Path

import pytest
from filelock import FileLock

from tests.support import ROOT, release_tables, run_project


@pytest.fixture(scope="session")
def shared():
    folder = ROOT.parent / "shared"
    if not (folder / "data").is_dir():
        (pytest.fail if os.environ.get("CI") else pytest.skip)("the real data, ../shared/data, is absent")
    return folder


@pytest.fixture(scope="session")
def published(shared, common_folder):
    """Run a project as a user would, once for all workers, and return its output folder."""

    def publish(project):
        out = common_folder / f"out-{Path(project).stem}"
        with FileLock(f"{out}.lock"):
            if not (out / "current").exists():
                assert run_project(shared / "projects" / project, out) == 0
        return out

    return publish


@pytest.fixture(scope="session")
def run(published):
    return lambda project: release_tables(published(project))
