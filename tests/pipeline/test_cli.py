import io
import json
import os
import subprocess

import pandas as pd
import pytest

from countycast.files.paths import sha256
from countycast.project.stages import PUBLISHED
from pipeline.cli import main
from tests.support import DEMO, ROOT, TOOLS, TOTALS, flat_inputs, read, run_given, write_project


def test_the_default_run_publishes_the_demo_quietly(demo_run):
    out, process = demo_run.out, demo_run.process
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
    assert {path.stem for path in (out / "current").iterdir()} == {*PUBLISHED, "manifest", "evidence", "report"} - {
        "town_job_totals"
    }


def test_the_manifest_hashes_every_input_and_table(demo_run):
    current = demo_run.out / "current"
    manifest = json.loads((current / "manifest.json").read_text())
    assert manifest["format_version"] == 1
    assert manifest["settings"]["years"] == [2024, 2029, 2034, 2039, 2044]
    assert {entry["path"]: entry["sha256"] for entry in manifest["inputs"]} == {
        p.name: sha256(p) for p in DEMO.glob("made-up-*")
    }
    assert {name: entry["sha256"] for name, entry in manifest["tables"].items()} == {
        p.stem: sha256(p) for p in current.glob("*.parquet")
    }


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
    said = " ".join(capsys.readouterr().out.split())
    assert "1 county grows or shrinks by over 4% a year: County 03001 (5,000 in 2020 to 50,000 in 2025)." in said
    assert "under [given]. Check its file." in said
    checks = pd.read_parquet(tmp_path / "out" / "current" / "checks.parquet")
    assert checks.loc[~checks["success"], "suite"].tolist() == ["plausible_growth"]
    assert main(["verify", str(tmp_path / "out")]) == 0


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
