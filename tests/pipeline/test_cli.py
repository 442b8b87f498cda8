import io
import json
import os
import subprocess
import sys
from pathlib import Path

import pandas as pd
import pytest
from filelock import FileLock

from countycast.release.staging import sha256
from countycast.tables.outputs import PUBLISHED
from pipeline.cli import main
from tests.support import DEMO, ROOT, flat_inputs, grid, read, write_project

TOOLS = Path(sys.executable).parent
TOTALS = grid(geoid=["03001", "03003"], year=[2020, 2025], population=5000.0)


def run_given(folder, totals):
    return main(
        [
            "run",
            str(write_project(folder, "base_year = 2020\nend_year = 2025", given={"county_totals": totals})),
            "--out",
            str(folder / "out"),
        ]
    )


@pytest.fixture(scope="module")
def default_run(tmp_path_factory):
    folder = tmp_path_factory.mktemp("default")
    return folder / "out", subprocess.run([TOOLS / "countycast", "run"], cwd=folder, capture_output=True, text=True)


def test_the_default_run_publishes_the_demo_quietly(default_run):
    out, process = default_run
    assert (process.returncode, process.stderr) == (0, "")
    for words in (
        "made-up data",
        "  rates ",
        "Population, 5 counties",
        "passed, 0 warnings",
        "Adjustments: ",
        "out/current",
    ):
        assert words in process.stdout
    assert len(process.stdout.splitlines()) < 40
    assert {path.stem for path in (out / "current").iterdir()} == {*PUBLISHED, "manifest"}


def test_the_manifest_hashes_every_input_and_table(default_run):
    current = default_run[0] / "current"
    manifest = json.loads((current / "manifest.json").read_text())
    assert manifest["format_version"] == 1
    assert manifest["settings"]["years"] == [2024, 2029, 2034, 2039, 2044]
    assert {entry["path"]: entry["sha256"] for entry in manifest["inputs"]} == {
        p.name: sha256(p) for p in DEMO.glob("made-up-*")
    }
    assert {name: entry["sha256"] for name, entry in manifest["tables"].items()} == {
        p.stem: sha256(p) for p in current.glob("*.parquet")
    }


def test_a_second_run_gives_the_same_bytes(default_run, tmp_path):
    assert main(["run", "demo", "--out", str(tmp_path)]) == 0
    for table in (default_run[0] / "current").glob("*.parquet"):
        assert sha256(tmp_path / "current" / table.name) == sha256(table)


@pytest.mark.parametrize(
    ("totals", "status", "message"),
    [
        (TOTALS.assign(population=[1, 1, 1, -1]), 2, "is negative"),
        (TOTALS.assign(population=[1, 1, 1, None]), 2, "has no value"),
        (TOTALS.assign(population=[1, 1, 1, float("inf")]), 2, "is infinite"),
        (pd.concat([TOTALS, TOTALS[3:]]), 2, "is repeated"),
        (TOTALS[:3], 1, "row missing"),
    ],
)
def test_bad_input_is_named_and_the_previous_release_is_untouched(tmp_path, capsys, totals, status, message):
    assert run_given(tmp_path, TOTALS) == 0
    previous = (tmp_path / "out" / "current").resolve()
    before = {path: path.read_bytes() for path in previous.iterdir()}
    assert run_given(tmp_path, totals) == status
    error = capsys.readouterr().err
    assert message in error
    assert "geoid 03003, year 2025" in error
    assert "county_totals.csv" in error
    assert "Traceback" not in error
    assert [(tmp_path / "out" / "current").resolve()] == list((tmp_path / "out" / "releases").iterdir()) == [previous]
    assert {path: path.read_bytes() for path in previous.iterdir()} == before


def test_a_county_missing_from_one_year_of_population_exits_2(tmp_path, capsys):
    inputs = flat_inputs(("03001", "03003"))
    inputs["population"] = inputs["population"].query("not (geoid == '03003' and year == 2017)")
    project = write_project(tmp_path, 'base_year = 2020\nend_year = 2025\n[counties]\nmethod = "maine-2016"', inputs)
    assert main(["run", str(project), "--out", str(tmp_path / "out")]) == 2
    error = capsys.readouterr().err
    assert "county 03003 in 2017" in error
    assert "population.csv" in error


def test_a_warning_is_shown_and_does_not_block(tmp_path, capsys):
    assert run_given(tmp_path, TOTALS.assign(population=[5000, 50_000, 5000, 5000])) == 0
    assert "warning: county_totals" in capsys.readouterr().out
    checks = pd.read_parquet(tmp_path / "out" / "current" / "checks.parquet")
    assert checks.loc[~checks["success"], "suite"].tolist() == ["plausible_growth"]


def test_a_damaged_run_history_says_how_to_go_on(tmp_path, capsys):
    (tmp_path / "out" / ".dagster" / "history").mkdir(parents=True)
    (tmp_path / "out" / ".dagster" / "history" / "runs.db").write_text("not a database" * 100)
    assert run_given(tmp_path, TOTALS) == 2
    assert "Delete that folder" in capsys.readouterr().err


def test_two_runs_cannot_share_a_folder(tmp_path, capsys):
    (tmp_path / "out" / ".dagster").mkdir(parents=True)
    with FileLock(tmp_path / "out" / ".dagster" / "run.lock"):
        assert run_given(tmp_path, TOTALS) == 2
    assert "another run" in capsys.readouterr().err


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (["run", "nowhere.toml"], "no such project"),
        (["run", "--out", __file__], "Not a directory"),
        (["read", "death", "x"], 'Did you mean "deaths"'),
        (["read", "deaths", "nowhere.txt"], "no such file"),
    ],
)
def test_bad_usage_exits_2(capsys, arguments, message):
    assert main(arguments) == 2
    assert message in capsys.readouterr().err


def test_read_prints_csv_and_keeps_notes_apart(capsys, demo):
    assert main(["read", "college", str(DEMO / "made-up-ipeds-*")]) == 0
    printed = capsys.readouterr()
    assert pd.read_csv(io.StringIO(printed.out))["population"].tolist() == pytest.approx(
        demo["college"]["population"].tolist()
    )
    assert printed.err.startswith("note: Students of unknown age")


def test_a_name_stays_text_in_a_spreadsheet(capsys, file):
    assert main(["read", "town_population", str(file("geoid,year,name,population\n0300100010,2020,=1+1,5\n"))]) == 0
    printed = capsys.readouterr().out
    assert "'=1+1" in printed
    assert read("town_population", file(printed))["name"].item() == "=1+1"


def test_dagster_loads_the_workspace(tmp_path):
    command = [TOOLS / "dagster", "definitions", "validate", "-w", "workspace.yaml"]
    process = subprocess.run(
        command, cwd=ROOT, env=os.environ | {"DAGSTER_HOME": str(tmp_path)}, capture_output=True, text=True
    )
    assert process.returncode == 0, process.stderr
