import gc
import json
import os
import shutil
import subprocess
from types import SimpleNamespace

import pytest
from filelock import FileLock
from hypothesis import HealthCheck, settings

from tests.servers import chromium
from tests.support import DEMO, TOOLS, build, copy_demo

os.environ["DAGSTER_DISABLE_TELEMETRY"] = "1"
settings.register_profile(
    "seeded", derandomize=True, deadline=None, database=None, suppress_health_check=list(HealthCheck)
)
settings.load_profile("seeded")
gc.set_threshold(200_000)  # as in `countycast run`
_SLOWEST = ("test_ui", "test_wheel", "test_team", "real")


def pytest_collection_modifyitems(items):
    """Long tests go first, so that no worker is left with one at the end."""
    items.sort(key=lambda item: not {item.path.stem, item.path.parent.name} & set(_SLOWEST))


@pytest.fixture
def file(tmp_path):
    def write(content, name="input.csv"):
        path = tmp_path / name
        path.write_bytes(content if isinstance(content, bytes) else content.encode())
        return path

    return write


@pytest.fixture(scope="session")
def demo():
    return build(DEMO / "project.toml")


@pytest.fixture(scope="module")
def browser():
    with chromium() as opened:
        yield opened


@pytest.fixture(scope="session")
def demo_run(tmp_path_factory):
    """`countycast run` with no arguments, once for all workers. Read its folder, and change only a copy."""
    folder = tmp_path_factory.getbasetemp()
    folder = (folder.parent if "PYTEST_XDIST_WORKER" in os.environ else folder) / "default"
    with FileLock(f"{folder}.lock"):
        if not folder.exists():
            folder.mkdir()
            process = subprocess.run([TOOLS / "countycast", "run"], cwd=folder, capture_output=True, text=True)
            (folder / "printed.json").write_text(json.dumps([process.returncode, process.stdout, process.stderr]))
    process = subprocess.CompletedProcess([], *json.loads((folder / "printed.json").read_text()))
    return SimpleNamespace(out=folder / "out", process=process)


@pytest.fixture
def demo_copy(demo_run, tmp_path):
    """The demo's project file and its output folder, to change at will."""
    return copy_demo(tmp_path), shutil.copytree(demo_run.out, tmp_path / "out", symlinks=True)


def pytest_make_parametrize_id(val, argname):
    """Archives hold the time at which they were made, and parallel workers must agree on every test's name."""
    return argname if isinstance(val, bytes) else None
