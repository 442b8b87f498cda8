import numpy as np
import pytest

from countycast.core.errors import InputError
from countycast.core.ledger import Ledger
from countycast.households.household_size import project_households
from tests.support import grid, kinds, pick, rows

A, B = "0300100001", "0300100002"
TOWNS = grid(geoid=[A, B], year=[2020, 2030, 2040], population=1000.0)
OBSERVED = rows(
    "geoid year population household_population households",
    [A, 2000, 100, 100, 25], [A, 2010, 500, 450, 150], [B, 2010, 0, 0, 0],
)  # fmt: skip


def sizes(town=A, observed=OBSERVED, **sources):
    ledger = Ledger()
    found = pick(project_households(TOWNS, observed, ledger, **sources), geoid=town)
    assert found["household_population"].tolist() == [900] * 3
    return pytest.approx((found["household_population"] / found["households"]).tolist()), kinds(ledger)


def cohorts(adult_shares):
    frame = grid(year=list(adult_shares), age=[15, 20], geoid="03001")
    share = frame["year"].map(adult_shares)
    return frame.assign(population=np.where(frame["age"] == 20, share, 1 - share))


def test_without_cohorts_the_latest_size_stays():
    assert sizes()[0] == [3, 3, 3]


def test_a_town_that_was_empty_takes_its_countys_share_and_size():
    assert sizes(B) == ([3, 3, 3], {"county_households"})


def test_size_moves_with_the_share_of_adults():
    projected = cohorts({2020: 0.6, 2030: 0.75, 2040: 0.9})
    assert sizes(county_cohorts=projected)[0] == [3, 2.4, 2]
    assert sizes(county_cohorts=projected, county_history=cohorts({2010: 0.5}))[0] == [2.5, 2, 5 / 3]


def test_size_never_falls_below_one():
    found, recorded = sizes(county_cohorts=cohorts({2020: 0.2, 2030: 0.4, 2040: 0.9}))
    assert found == [3, 1.5, 1]
    assert "size_floored" in recorded


def test_assumed_sizes_are_interpolated_from_the_observed_one():
    assumed = rows("geoid year household_size", [A, 2030, 2.0], ["03001", 2020, 2.8], ["03001", 2040, 2.4])
    assert sizes(household_size=assumed)[0] == [2.5, 2, 2]
    assert sizes(B, household_size=assumed)[0] == [2.8, 2.6, 2.4]
    assert "size_replaced" in sizes(household_size=assumed[:1].assign(year=2005))[1]
    assert "size_not_given" in sizes(B, household_size=assumed[:1])[1]


def test_a_changed_code_is_pointed_out():
    with pytest.raises(InputError, match=rf"lacks town {B}.*It has 0300100009.*\[recode\]"):
        sizes(observed=OBSERVED.replace(B, "0300100009"))
    with pytest.raises(InputError, match="0300100009 is not a projected town"):
        sizes(household_size=rows("geoid year household_size", ["0300100009", 2030, 2.0]))


def test_subdivisions_are_not_offered_for_parts_of_places():
    towns = grid(geoid=["0300100100", "0300199990"], year=[2020, 2030], population=1000.0)
    with pytest.raises(InputError, match="DP-1 cannot serve") as refusal:
        project_households(towns, OBSERVED, Ledger())
    assert "recode" not in str(refusal.value)
