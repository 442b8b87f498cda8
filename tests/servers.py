"""The servers and the browser that tests start, all on loopback."""

import os
import shutil
import signal
import socket
import subprocess
import tempfile
import time
from contextlib import contextmanager
from functools import partial
from pathlib import Path

import pytest
import requests
from playwright.sync_api import sync_playwright


def program(name, *folders):
    found = shutil.which(name, path=os.pathsep.join([os.environ["PATH"], *map(str, folders)]))
    if not found:
        (pytest.fail if os.environ.get("CI") else pytest.skip)(f"{name} is not installed")
    return Path(found)


def free_port():
    with socket.create_server(("127.0.0.1", 0)) as server:
        return server.getsockname()[1]


def wait_for(condition, seconds=300):
    deadline = time.monotonic() + seconds
    while not (found := condition()):
        assert time.monotonic() < deadline, "waited in vain"
        time.sleep(0.5)
    return found


@contextmanager
def ui(countycast, *arguments, cwd=None):
    port = free_port()
    command = [countycast, "ui", *arguments, "--port", str(port)]
    as_a_background_job = partial(signal.signal, signal.SIGINT, signal.SIG_IGN)
    with subprocess.Popen(
        command, cwd=cwd, stdout=subprocess.PIPE, text=True, preexec_fn=as_a_background_job
    ) as server:
        try:
            assert any("The UI is at" in line for line in server.stdout)
            yield f"http://127.0.0.1:{port}"
        finally:
            server.terminate()
            server.wait(120)
    assert server.returncode == 0


@contextmanager
def dask_scheduler(tools, workers):
    port = str(free_port())
    address, local = f"tcp://127.0.0.1:{port}", ["--host", "127.0.0.1", "--no-dashboard"]
    local += ["--dashboard-address", "127.0.0.1:0"]
    commands = [["scheduler", "--port", port], *[["worker", address, "--nthreads", "1", "--no-nanny"]] * workers]
    started = [subprocess.Popen([tools / "dask", *command, *local], stderr=subprocess.DEVNULL) for command in commands]
    try:
        yield address
    finally:
        for process in started:
            process.kill()
            process.wait()


def graphql(address, query):
    with requests.Session() as session:
        session.trust_env = False
        return session.post(f"{address}/graphql", json={"query": query}, timeout=120).json()["data"]


@contextmanager
def chromium():
    only_loopback = "--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE 127.0.0.1"
    path = program("chromium")
    with sync_playwright() as playwright:
        browser = playwright.chromium.launch(executable_path=path, args=[only_loopback, "--no-proxy-server"])
        yield browser
        browser.close()


@contextmanager
def postgres():
    tools, port = program("initdb", *Path("/usr/lib/postgresql").glob("*/bin")).resolve().parent, free_port()
    user = "nobody" if os.geteuid() == 0 else None  # PostgreSQL refuses to run as root
    with tempfile.TemporaryDirectory() as folder:
        if user:
            shutil.chown(folder, user)
        quietly = {"user": user, "cwd": folder, "stdout": subprocess.DEVNULL, "check": True}
        subprocess.run([tools / "initdb", "-D", "data", "-U", "tester", "-A", "trust", "--no-sync"], **quietly)
        control = [tools / "pg_ctl", "-D", "data", "-w"]
        subprocess.run([*control, "-o", f"-h 127.0.0.1 -p {port} -k {folder} -F", "-l", "log", "start"], **quietly)
        try:
            yield f"postgresql://tester@127.0.0.1:{port}/postgres"
        finally:
            subprocess.run([*control, "-m", "immediate", "stop"], **quietly)
