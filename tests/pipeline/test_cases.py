"""Small made-up inputs that version 0.1.0 got wrong, each with its right result. They are in tests/cases."""

import shutil

import pytest

from countycast.core.errors import InputError
from countycast.core.geography import COUNTY_RECODES
from tests.support import ROOT, build, cell, pick, read

CASES = ROOT / "tests" / "cases"


def run(case):
    return build(CASES / case / "project.toml")


def warnings(tables):
    return set(pick(tables["adjustments"], warning=True)[["kind", "geoid"]].itertuples(index=False, name=None))


def test_a_state_without_its_file_of_leavers_is_named(tmp_path):
    assert ("state_borrowed", "50") in warnings(run("acs-one-state-missing"))
    folder = shutil.copytree(CASES / "acs-one-state-missing", tmp_path / "case")
    (folder / "left_out_50.csv").rename(folder / "moves_out_50.csv")
    tables = build(folder / "project.toml")
    assert cell(tables["state_totals"], "population", geoid="50", year=2034) == pytest.approx(72_947, abs=0.5)
    assert ("state_borrowed", "50") not in warnings(tables)


def test_other_acs_downloads():
    movers = read("migration", CASES / "acs-other-downloads" / "acs5_2022_wide.csv")
    assert pick(movers, geoid="23001")["movers"].tolist() == [50, 50]
    with pytest.raises(InputError, match="ZIP"):
        read("migration", *(CASES / "acs-other-downloads").glob("ACSDT*"))


def test_the_rural_part_of_a_state_is_not_the_state():
    with pytest.raises(InputError, match="acs5_2022_rural"):
        read("migration", CASES / "acs-part-of-state" / "acs5_2022_rural.json")


def test_qcew_under_connecticuts_old_counties_is_told_so():
    with pytest.raises(InputError, match=r"(?s)09003.*planning regions"):
        run("connecticut-qcew")


def test_dp1_says_why_it_cannot_serve_parts_of_places():
    with pytest.raises(InputError, match="DP-1 cannot serve"):
        run("households-without-mcds")


def test_connecticuts_households_reach_their_towns():
    assert pick(run("connecticut-town-codes")["town_households"], year=2024)["households"].tolist() == [2400, 2000]


def test_a_renamed_county_counts_once():
    assert cell(run("renamed-county-twice")["county_totals"], "population", year=2024) == 18_000


def test_a_states_row_is_not_a_county():
    tables = run("state-total-row")
    assert pick(tables["county_totals"], year=2024)["population"].tolist() == [36_000, 72_000]
    assert cell(tables["state_totals"], "population", year=2024) == 108_000


def test_taz_numbers_may_restart_in_each_county():
    tables = run("taz-numbers-per-county")
    zones = pick(tables["taz_households"], year=2030).groupby("taz")["households"].sum()
    assert zones.to_dict() == {"23001-1": 100, "23001-2": 50, "23031-1": 700, "23031-2": 300}
    assert ("taz_renumbered", "23001") in warnings(tables)


def test_a_total_is_not_a_sector():
    assert run("total-as-sector")["county_employment"].groupby("year")["jobs"].sum().tolist() == [400, 800]


def test_a_newer_vintage_replaces_the_list_of_towns():
    assert pick(run("town-gone-in-new-vintage")["town_totals"], year=2024)["population"].tolist() == [10_000, 90_000]


def test_a_jump_between_town_series_is_not_growth():
    towns = run("town-series-break")["town_totals"]
    assert cell(towns, "population", geoid="1300100100", year=2044) == pytest.approx(12_000)


def test_the_last_code_of_vintage_2020_is_july():
    people = read("population", CASES / "vintage-2020-codes" / "CC-EST2020-AGESEX-23.csv")
    assert sorted(people["year"].unique()) == list(range(2010, 2021))
    assert set(pick(people, year=2020)["population"]) == {114}


def test_a_wonder_column_counts_without_its_code():
    deaths = read("deaths", CASES / "wonder-code-column-deleted" / "deaths.txt")
    assert deaths[["years", "deaths"]].to_numpy().tolist() == [[1, 100], [1, 150]]


def test_a_missing_city_does_not_erase_its_county():
    deaths = read("deaths", CASES / "wonder-missing-merged-city" / "deaths.txt", recodes=COUNTY_RECODES)
    assert cell(deaths, "deaths", geoid="51019", year=2018) == 75
