"""Given tables are held to the rest of the project."""

import pytest

from pipeline.cli import main
from tests.support import grid, rows, write_project

A, B = "0300100001", "0300100002"
YEARS = [2020, 2030]
COUNTY = grid(year=YEARS, geoid="03001", population=100)
ZONES = {"county_totals": COUNTY, "zone_totals": grid(year=YEARS, zone="N", population=640)}
TAZ = rows("taz geoid households", [1, A, 5], [2, A, 5])
JOBS = {
    "county_employment": grid(year=YEARS, geoid="03001", sector="total", jobs=40),
    "town_employment": grid(year=YEARS, geoid=[A, B], sector=["a", "b"], jobs=10),
}


@pytest.mark.parametrize(
    ("settings", "inputs", "given", "status", "words"),
    [
        ("", {}, ZONES, 2, "needs town_zones"),
        ("", {"town_zones": rows("geoid zone", [A, "N"])}, ZONES, 1, "zones add to counties"),
        ("[towns]", {}, ZONES, 2, "growth-share"),
        ("", {"taz": TAZ}, {"taz_households": grid(year=YEARS, taz=1, geoid=A, households=5)}, 1, "taz 2"),
        ("[taz]", {"taz": TAZ}, {"town_households": grid(year=YEARS, geoid=A, households=10)}, 0, "2 TAZs"),
        ("", {}, JOBS, 0, "2 towns"),
        ("", {}, JOBS | {"town_employment": JOBS["town_employment"].assign(jobs=20)}, 1, "towns add to counties"),
        ('states = ["03", "07"]', {}, {"county_totals": COUNTY}, 0, "State 07 (not in county_totals.csv)"),
    ],
)
def test_given_tables(tmp_path, capsys, settings, inputs, given, status, words):
    project = write_project(tmp_path, f"base_year = 2020\nend_year = 2030\n{settings}", inputs, given)
    assert main(["run", str(project), "--out", str(tmp_path / "out")]) == status
    assert words in " ".join("".join(capsys.readouterr()).split())
