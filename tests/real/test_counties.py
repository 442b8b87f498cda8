"""The Maine outlooks. Published figures are from the Office of the State Economist (2021)."""

import pytest

from tests.support import cell, pick, read


def test_maine_2018(run):
    tables = run("maine-2018.toml")
    assert len(tables["county_cohorts"]) == 16 * 36 * 5
    assert tables["town_totals"]["geoid"].nunique() == 533
    state = tables["state_totals"].set_index("year")["population"]
    assert state[[2023, 2028]].tolist() == pytest.approx([1_355_924, 1_368_838], rel=0.02)


def test_maine_2018_has_the_young_ages_of_the_later_estimates(run, shared):
    estimates = read("population", shared / "data" / "census" / "cc-est2024-syasex-23.csv")
    found, observed = (
        pick(people, year=2023).groupby("age")["population"].sum()[[15, 20, 25]].tolist()
        for people in (run("maine-2018.toml")["county_cohorts"], estimates)
    )
    assert found == pytest.approx(observed, rel=0.07)


def test_the_five_cities_to_the_person(run):
    towns = run("maine-2018-published.toml")["town_totals"]
    printed = {
        "Portland": [64_712, 62_850],
        "Lewiston": [35_689, 35_346],
        "Bangor": [31_900, 31_740],
        "South Portland": [25_165, 24_756],
        "Auburn": [23_654, 24_048],
    }
    assert {city: pick(towns, name=f"{city} city")["population"].round().tolist()[1:] for city in printed} == printed


def test_us_2014(run):
    tables = run("us-2014.toml")
    assert tables["county_totals"]["geoid"].nunique() == 3129
    maine = [cell(tables["state_totals"], "population", geoid="23", year=year) for year in (2019, 2024)]
    assert maine == pytest.approx([1_331_161, 1_327_383], rel=0.002)
    # The population file lacks five counties near Denver, which must not raise Colorado's rates.
    assert "08" in set(pick(tables["adjustments"], kind="partial_state")["geoid"])
    assert pick(tables["county_rates"], geoid="08031")["fertility"].sum() == pytest.approx(1.8, abs=0.15)
