import numpy as np
import pandas as pd
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from hypothesis.extra.numpy import arrays

from countycast.ages.graduation import SINGLE_YEARS, graduate, grouped
from countycast.ages.single_years import county_ages
from countycast.core.cohorts import to_frame
from countycast.core.errors import InputError
from countycast.core.ledger import Ledger
from countycast.project.model import load_project
from pipeline.backtest.ages import BACKTEST
from tests.expectations.corruptions_ages import ERRORS
from tests.expectations.test_suites import failures
from tests.support import DEMO, build, cell, kinds, pick, write_project

COUNTS = st.sampled_from([0, 0, 1, 2, 7, 300, 90_000])


def ages(changes=(), level=1000.0):
    people = np.full((2, len(SINGLE_YEARS)), level)
    for age, count in dict(changes).items():
        people[:, age] = count
    return people


def observed(people, year=2020, geoid="03001"):
    return to_frame({"population": people}, geoid=[geoid], year=[year], age=SINGLE_YEARS)


def cohorts(by_year, geoid="03001"):
    """The groups of these single ages."""
    return to_frame({"population": grouped(np.array(list(by_year.values())))}, geoid=[geoid], year=list(by_year))


def women(frame, year, geoid="03001"):
    return pick(frame, geoid=geoid, year=year, sex="female")["population"].to_numpy()


def test_graduation_recovers_a_straight_line():
    line = 2000 - 10.0 * np.array(SINGLE_YEARS)
    assert graduate(grouped(line))[:85] == pytest.approx(line[:85], rel=1e-3)


@settings(max_examples=40, derandomize=True, deadline=None)
@given(arrays(float, (3, 2, 86), elements=COUNTS), st.sampled_from([None, 2018, 2020]))
def test_any_counts_give_ages_that_add_up_and_are_not_negative(people, year):
    groups = cohorts({2020: people[0], 2021: people[1], 2047: people[2]})
    found = county_ages(groups, year and observed(people[0], year), Ledger())["population"].to_numpy()
    assert (found >= 0).all()
    assert grouped(found.reshape(people.shape)) == pytest.approx(grouped(people), abs=1e-6)
    if year == 2020:
        assert (found[:172] == people[0].ravel()).all()


def test_a_large_cohort_grows_older_and_fades():
    groups = cohorts({2020: ages({41: 1500}), 2023: ages({44: 1500}), 2040: ages({61: 1500})})
    found = county_ages(groups, observed(ages({41: 1500})), Ledger())
    soon, late = women(found, 2023)[:85], women(found, 2040)[:85]
    assert (soon.argmax(), late.argmax()) == (44, 61)
    assert 1500 > soon[44] > late[61] > 1150


def test_students_stay_in_place_and_do_not_spill_into_school_ages():
    campus = ages({18: 3000, 19: 5000, 20: 5000, 21: 4500, 22: 2500, 23: 1500})
    found = county_ages(cohorts({2020: campus, 2023: campus, 2030: campus}), observed(campus), Ledger())
    for year in (2023, 2030):
        assert women(found, year) == pytest.approx(campus[0], rel=0.01)


def test_a_tiny_countys_chance_gap_at_a_student_age_does_not_stay():
    tiny = ages({19: 0, 18: 4}, level=2.0)
    found = county_ages(cohorts({2020: tiny, 2040: tiny}), observed(tiny), Ledger())
    assert women(found, 2020)[19] == 0
    assert women(found, 2040)[19] == pytest.approx(2, rel=0.15)


@pytest.mark.parametrize(("year", "kind"), [(2018, "ages_moved_up"), (2012, "ages_long_ago")])
def test_an_earlier_file_is_moved_up(year, kind):
    ledger, now = Ledger(), 41 + 2020 - year
    found = county_ages(cohorts({2020: ages({now: 1500})}), observed(ages({41: 1500}), year), ledger)
    assert women(found, 2020).argmax() == now
    assert cell(ledger.frame(), "before", kind=kind) == year


def test_years_after_the_base_are_not_used():
    groups, later = cohorts({2020: ages(), 2025: ages()}), observed(ages({41: 1500}), 2021)
    assert women(county_ages(groups, pd.concat([observed(ages()), later]), Ledger()), 2025) == pytest.approx(1000)
    with pytest.raises(InputError, match="none of the project's counties in 2020 or before"):
        county_ages(groups, later, Ledger())


def test_a_county_that_the_file_lacks_is_graduated_on_record():
    ledger, people = Ledger(), ages({41: 1500})
    found = county_ages(pd.concat([cohorts({2020: people}, g) for g in ("03001", "03003")]), observed(people), ledger)
    assert women(found, 2020, "03003") == pytest.approx(graduate(grouped(people))[0])
    assert cell(ledger.frame(), "geoid", kind="ages_graduated") == "03003"


def test_ages_of_another_vintage_are_scaled_on_record():
    ledger = Ledger()
    found = county_ages(cohorts({2020: 1.1 * ages({41: 1500})}), observed(ages({41: 1500})), ledger)
    assert women(found, 2020)[41] == pytest.approx(1650)
    assert kinds(ledger) == {"ages_scaled"}


def test_one_sex_alone_is_refused():
    with pytest.raises(InputError, match="no row for geoid 03001, year 2020, sex male"):
        county_ages(cohorts({2020: ages()}), pick(observed(ages()), sex="female"), Ledger())


def test_a_year_is_the_same_whichever_others_are_published(demo, tmp_path):
    inputs = {role: demo[role] for role in ("population", "single_ages")}

    def run(years):
        text = f"base_year = 2024\nend_year = 2034\n{years}\n[counties]\n[ages]"
        return build(write_project(tmp_path, text, inputs))["county_ages"]

    annual = run('years = "annual"')
    for fewer in (run(""), run("years = [2030]")):
        same_years = annual[annual["year"].isin(fewer["year"])].reset_index(drop=True)
        pd.testing.assert_frame_equal(same_years, fewer, rtol=1e-12)


@pytest.mark.parametrize("case", ERRORS, ids=lambda case: case.suite)
def test_each_suite_names_its_fault(demo, case):
    assert not failures(demo, case.table, case.suite, lambda frame: frame)
    (row,) = failures(demo, case.table, case.suite, case.damage)
    assert case.names in row["failing_keys"]


def test_the_back_test_scores_the_method_beside_an_even_split():
    trials = BACKTEST.prepare(load_project(DEMO / "project.toml"))
    assert trials.launches == [2020]
    rows = pd.concat(trials.forecasts(2020, pytest.fail))
    infants = pick(rows, geoid="03001", sex="male", method="even-split").query("age < 5")
    assert infants["forecast"].to_numpy() == pytest.approx(infants["actual"].mean())
    errors = (rows["forecast"] - rows["actual"]).abs().groupby(rows["method"]).sum()
    assert 0 < errors["cohort-shape"] < errors["graduated"] < errors["even-split"]
