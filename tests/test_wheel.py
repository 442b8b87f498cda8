"""The wheel works with no checkout in sight. It borrows its dependencies from this environment, to stay offline."""

import subprocess
import sys
import sysconfig
import venv

import pytest

from tests.servers import graphql, ui, wait_for
from tests.support import ROOT, release_bytes


@pytest.fixture(scope="module")
def command(tmp_path_factory):
    folder = tmp_path_factory.mktemp("wheel")
    subprocess.run([sys.executable, "-m", "hatchling", "build", "-t", "wheel", "-d", folder], cwd=ROOT, check=True)
    venv.create(folder / "env", symlinks=True)
    pip = [sys.executable, "-m", "pip", "--python", folder / "env/bin/python", "--disable-pip-version-check"]
    subprocess.run([*pip, "install", "--no-deps", "--no-index", *folder.glob("*.whl")], check=True)
    # Python doesn't read the .pth files of a folder added this way, so the editable install stays hidden.
    (next(folder.glob("env/lib/*/site-packages")) / "dependencies.pth").write_text(sysconfig.get_path("purelib"))
    return folder / "env/bin/countycast"


def test_the_demo_gives_the_same_bytes_as_in_the_checkout(command, tmp_path, demo_run):
    subprocess.run([command, "run"], cwd=tmp_path, check=True)
    assert release_bytes(tmp_path / "out") == release_bytes(demo_run.out)


def test_york_runs_and_the_ui_shows_it(command, tmp_path):
    subprocess.run([command, "run", "york-2035"], cwd=tmp_path, check=True)
    query = "{ assetNodes { assetKey { path } } runsOrError { ... on Runs { results { status } } } }"
    with ui(command, "york-2035", cwd=tmp_path) as address:
        assert {"assetKey": {"path": ["town_totals"]}} in wait_for(lambda: graphql(address, query)["assetNodes"])
        assert graphql(address, query)["runsOrError"]["results"] == [{"status": "SUCCESS"}]
