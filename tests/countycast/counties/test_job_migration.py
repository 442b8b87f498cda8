"""Given jobs drawing migrants. All figures are made up."""

import pytest

from countycast.core.cohorts import to_array
from countycast.core.errors import InputError
from countycast.counties.labour import job_holders
from tests.countycast.counties.test_calibrated import population, run
from tests.support import grid, pick


def holders(tables):
    return job_holders(
        to_array(tables["county_cohorts"], "population", geoid=["03001", "03003"], year=[2020, 2025, 2030])
    )


@pytest.mark.parametrize("more", [0.2, -0.1])
def test_migrants_fill_their_share_of_the_gap(tmp_path, more):
    plain = run(tmp_path, population())
    before = holders(plain)
    jobs = grid(geoid="03001", sector="total", year=[2020, 2025, 2030]).assign(
        jobs=0.4 * before[0] * [1, 1 + more, 1 + more]
    )
    driven = run(tmp_path, population(), "jobs_filled_by_migrants = 0.5", given={"county_employment": jobs})
    assert (holders(driven) / before).tolist() == [
        pytest.approx([1, 1 + more / 2, 1 + more / 2]),
        pytest.approx([1] * 3),
    ]

    was, now = (pick(tables["county_migration"], geoid="03001", year=2025).iloc[0] for tables in (plain, driven))
    assert (now["international"], now["retiree"]) == pytest.approx((was["international"], was["retiree"]))
    assert (now["economic"] - was["economic"]) * more > 0
    was, now = (
        pick(tables["county_cohorts"], geoid="03001", year=2025, age=5)["population"].sum()
        for tables in (plain, driven)
    )
    assert (now - was) * more > 0


@pytest.mark.parametrize(
    ("settings", "given", "message"),
    [
        ("", {}, "needs county_employment"),
        ("assumptions.migration = 0.5", {"county_employment": grid(a=[1])}, "Keep one"),
    ],
)
def test_it_needs_given_jobs_and_a_free_hand(tmp_path, settings, given, message):
    with pytest.raises(InputError, match=message):
        run(tmp_path, population(), f"jobs_filled_by_migrants = 0.5\n{settings}", given=given)
