import pytest

from countycast.core.errors import InputError
from countycast.core.ledger import Ledger
from countycast.towns.share_trend import share_trend
from tests.support import cell, grid, kinds, pick, rows

COUNTY = rows("geoid year population", ["03001", 2020, 1000], ["03001", 2025, 2000])


def towns(*series):
    frame = grid(geoid=[f"030010000{n}" for n in range(len(series))], year=[2018, 2019, 2020])
    return frame.assign(population=[float(count) for town in series for count in town])


def test_the_fitted_share_is_used_but_the_base_year_is_observed():
    found = share_trend(towns([100, 140, 120], [900, 860, 880]), COUNTY, [2018, 2020], Ledger())
    # The line through 10%, 14% and 12% is at 13% in 2020 and rises a point a year.
    assert pick(found, geoid="0300100000")["population"].tolist() == pytest.approx([120, 0.18 * 2000])


def test_a_negative_share_is_floored_and_the_rest_rescaled():
    ledger = Ledger()
    found = share_trend(towns([300, 200, 100], [200, 300, 400], [500, 500, 500]), COUNTY, [2018, 2020], ledger)
    assert pick(found, year=2025)["population"].tolist() == pytest.approx([0, 2000 * 9 / 14, 2000 * 5 / 14])
    assert cell(ledger.frame(), "before", kind="floored") == pytest.approx(-800)


def test_a_town_missing_in_one_year_is_named():
    with pytest.raises(InputError, match=r"town 0300100001 in 2019.*\[recode\]"):
        share_trend(towns([500] * 3, [500] * 3).drop(4), COUNTY, [2018, 2020], Ledger())


def test_some_of_a_countys_towns_are_not_inflated_to_all_of_it():
    with pytest.raises(InputError, match="add to 500 in 2020, but the county has 1,000"):
        share_trend(towns([500] * 3), COUNTY, [2018, 2020], Ledger())


def test_towns_outside_the_projection_are_reported():
    ledger, found = Ledger(), towns([1000] * 3, [7] * 3).replace("0300100001", "0300900001")
    assert set(share_trend(found, COUNTY, [2018, 2020], ledger)["geoid"]) == {"0300100000"}
    assert kinds(ledger) == {"place_left_out"}
