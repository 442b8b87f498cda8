import io
import re
import shutil
import zipfile

import pandas as pd
import pytest

from countycast.release.manifest import restricted_folder
from expectations.checking.runner import run_suite
from expectations.employment import sectors_add_to_towns
from pipeline.cli import main
from tests.reading import grid as report_grid
from tests.reading import open_report, sheets
from tests.support import grid, release_tables, rows, run_project, write_project

A, B = "0300100001", "0300100002"
# Figures of six digits, which nothing else here has by chance.
TAZ_JOBS = grid(taz=["1", "2", "3", "4"], sector=["mill", "shop"]).assign(
    jobs=[111_317, 122_719, 133_123, 144_529, 155_933, 166_337, 177_741, 188_147]
)
TOWN_JOBS = grid(geoid=[A, B], sector=["mill", "shop"], year=2020).assign(jobs=[251_003, 273_407, 345_811, 367_219])


@pytest.fixture(scope="module")
def out(tmp_path_factory):
    folder = tmp_path_factory.mktemp("confidential")
    inputs = {
        "town_jobs": TOWN_JOBS,
        "town_zones": rows("geoid zone", [A, "North"], [B, "South"]),
        "taz": rows("taz geoid households", ["1", A, 5], ["2", A, 5], ["3", B, 5], ["4", B, 5]),
        "taz_jobs": TAZ_JOBS,
    }
    given = {
        "county_employment": grid(geoid="03001", year=[2020, 2030], sector=["mill", "shop"]).assign(
            jobs=[700_001, 800_003, 690_007, 900_011]
        ),
        "town_households": grid(geoid=[A, B], year=[2020, 2030], households=10),
    }
    settings = "base_year = 2020\nend_year = 2030\n[employment]\nconfidential = true\n[taz]"
    assert run_project(write_project(folder, settings, inputs, given), folder / "out") == 0
    return folder / "out"


def secrets(out):
    tables = [pd.read_parquet(path) for path in restricted_folder(out / "current").glob("*_employment.parquet")]
    assert len(tables) == 3
    jobs = pd.concat([TAZ_JOBS, TOWN_JOBS, *tables])
    figures = [*jobs["jobs"], *jobs.groupby(["taz", "year"])["jobs"].sum()]
    return {str(int(figure) + step) for figure in figures for step in (0, 1)}


def numbers_in(name, data):
    if data.startswith(b"PK"):
        with zipfile.ZipFile(io.BytesIO(data)) as archive:
            return {number for member in archive.namelist() for number in numbers_in(member, archive.read(member))}
    text = pd.read_parquet(io.BytesIO(data)).to_csv() if name.endswith(".parquet") else data.decode()
    return set(re.findall(r"\d+", text)) | set(re.findall(r"\d+", text.replace(",", "")))


def test_no_detailed_figure_is_in_anything_shareable(out, tmp_path, capsys):
    for name, *flags in (["book.xlsx"], ["zones.csv"], ["towns.csv", "--level", "town"]):
        assert main(["export", str(out), "--to", str(tmp_path / name), *flags]) == 0
    assert "Jobs are confidential" in capsys.readouterr().out
    for path in (*(out / "current").iterdir(), *tmp_path.iterdir()):
        assert not numbers_in(path.name, path.read_bytes()) & secrets(out), path.name
    assert (tmp_path / "zones.csv").read_text().startswith("zone_id,TOTHH\n")
    assert list(sheets(tmp_path / "book.xlsx")["Jobs by town"])[:4] == ["Town", "County", "Code", 2020]


def test_the_owner_can_still_export_and_trace_them(out, tmp_path):
    assert main(["export", str(out), "--to", str(tmp_path / "zones.csv"), "--restricted"]) == 0
    assert len(numbers_in("zones.csv", (tmp_path / "zones.csv").read_bytes()) & secrets(out)) == 12
    kept = pd.read_parquet(restricted_folder(out / "current") / "adjustments.parquet")
    assert kept["before"].gt(100_000).any()
    public = release_tables(out)["adjustments"]
    assert set(public.loc[public["cell"] == "confidential", "kind"]) == set(kept["kind"])


def test_the_report_shows_town_totals(browser, out):
    with open_report(browser, out / "current") as page:
        assert len(report_grid(page, "Jobs by town")) == 2
        assert page.get_by_text(re.compile("Jobs by (TAZ|town and)")).count() == 0


def test_verify_takes_the_shared_copy_alone_and_checks_the_restricted_tables_where_they_are(out, tmp_path, capsys):
    assert main(["verify", str(shutil.copytree(out / "current", tmp_path / "shared"))]) == 0
    assert "restricted job tables are not here" in capsys.readouterr().out
    assert main(["export", str(tmp_path / "shared"), "--to", str(tmp_path / "z.csv"), "--restricted"]) == 2
    copy = shutil.copytree(out, tmp_path / "out", symlinks=True)
    assert main(["verify", str(copy)]) == 0
    (restricted_folder(copy / "current") / "taz_employment.parquet").write_bytes(b"x")
    assert main(["verify", str(copy)]) == 1


def test_totals_that_are_not_their_sectors_sum_fail(out):
    totals, sectors = (
        release_tables(out)["town_job_totals"],
        pd.read_parquet(restricted_folder(out / "current") / "town_employment.parquet"),
    )
    tables = {"town_employment": sectors, "town_job_totals": totals.assign(jobs=totals["jobs"] + [1, 0, 0, 0])}
    (row,) = run_suite(sectors_add_to_towns, "town_job_totals", tables, lambda: None)
    assert row["failing_keys"].startswith(f"geoid {A}, year 2020")
