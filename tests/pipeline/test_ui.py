"""`countycast ui` with its real daemon, in a real browser."""

import json
import os
import re
import signal

from countycast.release.freshness import unchanged_release
from pipeline.lock import writing_to
from tests.census_site import vintage
from tests.servers import chromium, graphql, ui, wait_for
from tests.support import TOOLS, run_project

PROJECT = """
name = "Made-up refresh"
base_year = "latest"
horizon = 10
inputs = { population = "cc-est*.csv" }
counties = {}
refresh = { settle_seconds = 1, warn_percent = 0.5 }
"""
RUNS = """{ runsOrError { ... on Runs { results { status eventConnection { events {
    ... on ExecutionStepFailureEvent { error { causes { message } } } } } } } } }"""
MESSAGES = (
    "{ runsOrError { ... on Runs { results { eventConnection { events { ... on MessageEvent { message } } } } } } }"
)


def finished_runs(address, at_least):
    runs = graphql(address, RUNS)["runsOrError"]["results"]
    return len(runs) >= at_least and all(run["status"] in ("SUCCESS", "FAILURE") for run in runs) and runs


def waiting_process(address, out):
    """The id of the newest run's process, once it has come as far as the folder's lock."""
    wait_for(lambda: list((out / ".dagster" / "alive").glob("*.lock")))
    newest = graphql(address, MESSAGES)["runsOrError"]["results"][0]
    return int(re.search(r"Started process for run \(pid: (\d+)", json.dumps(newest))[1])


def test_a_new_vintage_outlasts_a_kill_and_neither_an_undone_edit_nor_a_corrupt_file_is_published(tmp_path):
    out, old, new = tmp_path / "out", "cc-est2024-agesex-23.csv", "cc-est2025-agesex-23.csv"
    (tmp_path / "project.toml").write_text(PROJECT)
    (tmp_path / old).write_bytes(vintage(2024)[old])
    assert run_project(tmp_path, out) == 0

    with ui(TOOLS / "countycast", tmp_path, "--out", out) as address:
        with writing_to(out, wait=True):
            (tmp_path / new).write_bytes(vintage(2025)[new])
            os.kill(waiting_process(address, out), signal.SIGKILL)
        wait_for(lambda: finished_runs(address, 3))
        current = (out / "current").resolve()
        assert json.loads((current / "manifest.json").read_text())["settings"]["years"] == [2025, 2030, 2035]

        with chromium() as browser:  # now, while the newest run is one that reached the release's check
            page = browser.new_page(viewport={"width": 1600, "height": 1000})
            for path, words in (
                ("/locations/countycast/asset-groups/counties", "county_components"),
                ("/assets/county_totals", "Upper end of the 80% interval"),
                ("/assets/release?view=checks", "Over 0.5% from release"),
            ):
                page.goto(address + path)
                page.get_by_text(words).first.wait_for(state="attached", timeout=60_000)

        with writing_to(out, wait=True):
            (tmp_path / "project.toml").write_text(PROJECT.replace("Made-up refresh", "Made-up slip"))
            waiting_process(address, out)
            (tmp_path / "project.toml").write_text(PROJECT)
        assert wait_for(lambda: finished_runs(address, 4))[0]["status"] == "FAILURE"
        assert unchanged_release(tmp_path / "project.toml", out) == current

        (tmp_path / new).write_bytes(vintage(2025)[new][:-200])
        runs = wait_for(lambda: finished_runs(address, 5))
        assert [run["status"] for run in runs] == ["FAILURE", "FAILURE", "SUCCESS", "FAILURE", "SUCCESS"]
        assert new in json.dumps(runs[0])
        assert (out / "current").resolve() == current
        assert len(list((out / "releases").iterdir())) == 2
