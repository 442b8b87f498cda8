import pandas as pd
import pytest

from tests.support import cell, pick, read


def test_wasatch_2050(run, shared):
    tables = run("wasatch-2050.toml")
    for name, value, by in (
        ("households", "households", ["geoid", "year"]),
        ("employment", "jobs", ["geoid", "year", "sector"]),
    ):
        tazs = tables[f"taz_{name}"]
        cities = pd.read_csv(shared / "data" / "wasatch" / f"town_{name}.csv", dtype={"geoid": str})
        assert tazs["taz"].nunique() == 3546
        assert tazs[value].min() >= 0
        assert tazs.groupby(by)[value].sum().to_dict() == pytest.approx(cities.set_index(by)[value].to_dict())


def test_maine_from_agency_files_to_tazs(run, shared, tmp_path):
    text = (shared / "projects" / "maine-2018-full.toml").read_text().replace('"../', f'"{shared.as_posix()}/')
    (tmp_path / "full.toml").write_text(text.replace("[counties]", '[counties]\nmethod = "maine-2021"'))
    tables = run(tmp_path / "full.toml")
    york = pick(tables["observed_employment"], geoid="23031", year=2016, quarter="3")
    assert len(york) == 5
    assert york["jobs"].sum() == pytest.approx(76_317)
    assert (york["jobs"] - york["estimated_jobs"]).sum() == pytest.approx(75_304, abs=0.5)
    qcew = pick(read("qcew", *(shared / "data" / "qcew").glob("2016*/*York*")), quarter="3", naics="31-33")
    assert cell(qcew, "jobs", ownership=1) == 5383
    assert cell(york, "jobs", sector="manufacturing") == pytest.approx(5383 + cell(qcew, "jobs", ownership=5))
    assert len(tables["taz_employment"]) == 143 * 6 * 5


def test_annual_api_files(shared):
    totals = pick(read("qcew", *sorted((shared / "data" / "qcew").glob("api_area_*"))), ownership=0)
    assert totals[["geoid", "year", "quarter"]].to_numpy().tolist() == [
        ["23", year, "A"] for year in (2017, 2019, 2024)
    ]
    assert totals["jobs"].between(600_000, 660_000).all()


def test_dp1_matches_the_table_made_from_it(shared):
    profile = read("households", shared / "data" / "census" / "maine_towns_DP1_2000_2010_aff.zip")
    plain = read("households", shared / "data" / "plain" / "maine_town_households_2010.csv")
    pd.testing.assert_frame_equal(pick(profile, year=2010).reset_index(drop=True), plain)
    assert pick(profile, year=2000)["population"].sum() == 1_274_923  # Maine's 2000 census count
