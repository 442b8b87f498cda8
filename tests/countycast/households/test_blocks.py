"""Placing made-up blocks in towns, and the households that they give."""

import numpy as np
import pandas as pd
import pytest

from countycast.core.errors import InputError
from countycast.core.ledger import Ledger
from countycast.households.blocks import town_blocks
from countycast.households.household_size import project_households
from countycast.households.tables import CENSUS_BLOCKS
from tests.expectations.corruptions_households import ERRORS
from tests.expectations.test_suites import failures
from tests.support import build, cell, grid, kinds, pick, rows, write_project

A, B, C, WATER, BALANCE = (f"03001{code}" for code in ("00010", "00020", "00030", "00000", "99990"))


def blocks(*records, columns="town place population"):
    """In a row from west to east."""
    frame = rows(columns, *records)
    defaults = {"year": 2020, "place": None, "households": 0, "group_quarters": 0, "acres": 1, "latitude": 35}
    frame = frame.assign(**{name: value for name, value in defaults.items() if name not in frame})
    codes = [f"{town[:5]}{n:010d}" for n, town in enumerate(frame["town"])]
    return CENSUS_BLOCKS.conform(frame.assign(block=codes, longitude=-45 + frame.index**1.5 / 100))


def placed(census, people, recodes=None, whole=True):
    ledger = Ledger()
    found = town_blocks(census, pd.Series(people, dtype=float), ledger, recodes or {}, whole)
    return found["geoid"].tolist(), kinds(ledger)


def test_parts_of_places_and_a_balance_that_takes_the_other_places():
    census = blocks(*(("0300191234", place, 50) for place in ("0300010", "0300777", None)))
    assert placed(census, {A: 50, BALANCE: 100}) == ([A, BALANCE, BALANCE], set())


def test_a_county_of_one_town_takes_every_block():
    assert placed(blocks((B, None, 50), (C, None, 50)), {A: 100}) == ([A, A], set())


def test_water_joins_the_nearest_town():
    census = blocks((A, None, 50), (WATER, None, 2), (B, None, 50))
    assert placed(census, {A: 50, B: 50}) == ([A, A, B], {"blocks_to_nearest"})


def test_a_dissolved_town_loses_nobody():
    census = blocks((A, None, 50), (B, None, 50), (C, None, 9))
    assert placed(census, {A: 50, B: 59}) == ([A, B, B], {"town_dissolved"})


def test_a_given_forecast_does_not_swallow_the_towns_that_it_leaves_out():
    census = blocks((A, None, 50), (B, None, 50), (WATER, None, 0))
    assert placed(census, {A: np.nan}, whole=False) == ([A], {"place_left_out"})


def test_a_town_with_a_new_code_is_known_by_its_size():
    census = blocks((A, None, 50), (B, None, 900), ("0300100099", None, 9))
    assert placed(census, {A: 50, C: 950}) == ([A, C, C], {"town_paired", "town_dissolved"})


def test_a_village_that_left_its_township_takes_its_blocks():
    census = blocks((A, None, 50), (A, "0300020", 70))
    assert placed(census, {A: 50, B: 70}) == ([A, B], {"town_from_place"})


def test_a_village_named_like_another_town_stays_in_its_own():
    census = blocks((A, "0300020", 50), (B, None, 70))
    assert placed(census, {A: 50, B: 70}) == ([A, B], set())


def test_recodes_reach_parts_of_places():
    census = blocks(("0300191234", "0300777", 50), ("0300191234", None, 50))
    assert placed(census, {A: 50, BALANCE: 50}, {"0300100777": A}) == ([A, BALANCE], set())


def test_connecticuts_old_county_spans_regions_of_which_one_is_projected():
    census = blocks(*((f"09001{code}", None, 50) for code in ("00000", "00010", "00020", "00030")))
    towns, recorded = placed(census, {"0912000010": 100, "0912000020": 50})
    assert towns == ["0912000010", "0912000010", "0912000020"]
    assert recorded == {"blocks_to_nearest", "county_not_projected"}


def test_towns_unlike_their_blocks_are_warned_of():
    assert placed(blocks((A, None, 900)), {A: 9000, B: 70})[1] == {"blocks_unlike_town", "town_without_blocks"}


def test_another_states_blocks_are_refused():
    with pytest.raises(InputError, match="none lies in a projected town"):
        placed(blocks(("0700100010", None, 50)), {A: 50})


def households(people, *records, own=None):
    census = blocks(*records, columns="town population group_quarters households").rename(columns={"town": "geoid"})
    totals = rows(
        "geoid year population", *((town, 2020 + 5 * n, p) for town, ps in people.items() for n, p in enumerate(ps))
    )
    ledger = Ledger()
    found = project_households(totals, own, ledger, town_blocks=census)
    return found.groupby("geoid")["households"].agg(lambda counts: counts.round(6).tolist()).to_dict(), kinds(ledger)


def test_a_prison_does_not_grow_with_its_town_nor_crowd_out_its_households():
    found = households({A: [3000, 3500, 1500]}, (A, 1000, 0, 400), (A, 2000, 2000, 0))
    assert found == ({A: [400, 600, 200]}, set())


def test_the_projects_own_count_wins_town_by_town_and_keeps_its_share():
    own = rows("geoid year population household_population households", (A, 2015, 100, 50, 25))
    found = households({A: [100, 200], B: [90, 90]}, (A, 100, 0, 40), (B, 90, 0, 30), own=own)
    assert found == ({A: [25, 50], B: [30, 30]}, {"households_from_blocks"})


def test_noise_is_mended_in_a_towns_sum_and_not_block_by_block():
    found = households({A: [10], B: [3]}, (A, 0, 0, 2), (A, 10, 0, 2), (B, 3, 0, 5))
    assert found == ({A: [4], B: [3]}, {"block_noise"})


def test_a_new_town_takes_its_countys_household_size():
    assert households({A: [100], B: [50]}, (A, 100, 0, 40)) == ({A: [40], B: [20]}, {"county_households"})


def test_unknown_group_quarters_are_on_record():
    assert households({A: [100]}, (A, 100, None, 40)) == ({A: [40]}, {"no_group_quarters"})


def test_a_county_without_blocks_is_refused():
    with pytest.raises(InputError, match="no block in the towns of county 03003"):
        households({A: [100], "0300300010": [50]}, (A, 100, 0, 40))


def test_the_demos_blocks_give_the_households_of_its_profile(demo):
    counts = demo["town_blocks"].groupby("geoid")[["population", "group_quarters", "households"]].sum()
    profile = demo["households"].set_index("geoid")
    assert counts["households"].equals(profile["households"])
    assert (counts["population"] - counts["group_quarters"]).tolist() == profile["household_population"].tolist()


def test_a_project_needs_only_blocks(tmp_path, demo):
    settings = "base_year = 2024\nend_year = 2044\n[households]"
    given = {"town_totals": demo["town_totals"][["geoid", "year", "population"]]}
    tables = build(write_project(tmp_path, settings, {"census_blocks": demo["census_blocks"]}, given))
    towns = pick(tables["town_households"], year=2044)
    assert cell(tables["county_households"], "households", geoid="03003", year=2044) == pytest.approx(
        towns["households"][towns["geoid"].str.startswith("03003")].sum()
    )
    assert len(tables["town_blocks"]) == len(demo["census_blocks"])


def test_without_blocks_the_stage_asks_for_households(tmp_path):
    given = {"town_totals": grid(geoid=[A], year=[2020, 2025], population=5.0)}
    with pytest.raises(InputError, match="town_households needs households"):
        build(write_project(tmp_path, "base_year = 2020\nend_year = 2025\n[households]", given=given))


def test_a_county_has_no_household_population_if_a_given_town_has_none(tmp_path):
    given = {"town_households": grid(geoid=[A, B], year=[2020, 2025], households=5.0)}
    counties = build(write_project(tmp_path, "base_year = 2020\nend_year = 2025", given=given))["county_households"]
    assert counties["households"].tolist() == [10, 10]
    assert counties["household_population"].isna().all()


@pytest.mark.parametrize("case", ERRORS, ids=lambda case: case.suite)
def test_a_county_that_is_not_its_towns_sum_is_caught(demo, case):
    assert not failures(demo, case.table, case.suite, lambda frame: frame)
    (row,) = failures(demo, case.table, case.suite, case.damage)
    assert case.names in row["failing_keys"]
