"""These tests read real agency files in place, from ../shared."""

import os

import pandas as pd
import pytest

from pipeline.cli import main
from tests.support import ROOT


@pytest.fixture(scope="session")
def shared():
    folder = ROOT.parent / "shared"
    if not (folder / "data").is_dir():
        (pytest.fail if os.environ.get("CI") else pytest.skip)("the real data, ../shared/data, is absent")
    return folder


@pytest.fixture(scope="session")
def run(shared, tmp_path_factory):
    """Run a project as a user would, and return its release's tables."""

    def publish(project):
        out = tmp_path_factory.mktemp("release")
        assert main(["run", str(shared / "projects" / project), "--out", str(out)]) == 0
        return {path.stem: pd.read_parquet(path) for path in (out / "current").glob("*.parquet")}

    return publish
