"""`countycast ui`: Dagster's webserver and daemon, on this machine only."""

import os
import signal
import socket
import subprocess
import sys
import time
from pathlib import Path

import requests
from filelock import FileLock, Timeout

from assets.build.builder import Builder
from assets.build.plan import make_plan
from countycast.core.errors import InputError
from countycast.project.model import load_project
from pipeline.definitions import build_definitions
from pipeline.instance import dagster_home, open_instance
from pipeline.lock import writing_to
from pipeline.projects import find_project
from pipeline.runs import close_dead_runs
from pipeline.terminal import say

_HOST = "127.0.0.1"
_WORKSPACE = "load_from: [{python_module: {module_name: pipeline.definitions, location_name: countycast}}]\n"
_RELOAD = 'mutation { reloadRepositoryLocation(repositoryLocationName: "countycast") { __typename } }'


def main(project: str, out: Path, port: int) -> None:
    file = find_project(project).resolve()
    build_definitions(Builder(make_plan(load_project(file)), out))  # to fail here, and not in a web page
    _require_free(port)
    home = dagster_home(out)
    try:
        lock = FileLock(home / "ui.lock").acquire(timeout=0)
    except Timeout as error:
        raise InputError(f"{out}: countycast ui is already running on this folder. Use that one.") from error
    with lock:
        with writing_to(out, wait=True), open_instance(out) as instance:
            close_dead_runs(instance, out, locked=True, time_to_start=0)  # no daemon is there to be starting one
            (home / "workspace.yaml").write_text(_WORKSPACE)
        _serve(file, out, home, port)


def _require_free(port: int) -> None:
    try:
        socket.create_server((_HOST, port)).close()
    except (OSError, OverflowError) as error:
        raise InputError(f"port {port} cannot be used ({error}). Choose another with --port.") from error


def _serve(file: Path, out: Path, home: Path, port: int) -> None:
    settings = {"DAGSTER_HOME": str(home), "COUNTYCAST_PROJECT": str(file), "COUNTYCAST_OUT": str(out.resolve())}
    command = [sys.executable, "-m", "dagster", "dev", "-w", "workspace.yaml", "-h", _HOST, "-p", str(port)]
    address, log = f"http://{_HOST}:{port}", home / "ui.log"
    # A script's background job ignores SIGINT. Dagster would inherit that, and then ignore SIGTERM too.
    for stop in (signal.SIGINT, signal.SIGTERM):
        signal.signal(stop, signal.default_int_handler)
    with log.open("wb") as stream, requests.Session() as session:
        session.trust_env = False  # a proxy cannot reach this machine's loopback
        server = subprocess.Popen(
            [*command, "--log-level", "warning"], cwd=home, env=os.environ | settings, stdout=stream, stderr=stream
        )
        try:
            say(f"Starting Dagster. Its log is {log}")
            loaded, ready = _outline(file), False
            while server.poll() is None:
                time.sleep(1)
                try:
                    if not ready and session.get(f"{address}/server_info", timeout=5).ok:
                        ready = True
                        say(f"The UI is at {address}. While it runs, changed inputs start a run. Ctrl-C stops it.")
                    if ready and (outline := _outline(file)) not in (loaded, None):
                        session.post(f"{address}/graphql", json={"query": _RELOAD}, timeout=120).raise_for_status()
                        loaded = outline
                except requests.RequestException:
                    continue
            raise InputError(f"Dagster stopped by itself. See why in {log}")
        except KeyboardInterrupt:
            say("Stopping.")
        finally:
            server.terminate()
            server.wait()


def _outline(file: Path) -> object:
    """What the asset graph depends on. A project that is being edited and doesn't load has none."""
    try:
        project = load_project(file)
        make_plan(project)
        return project.sha256, project.all_files()
    except InputError:
        return None
