"""The split by race, on made-up counties."""

import numpy as np
import pandas as pd
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from countycast.core.cohorts import to_array, to_frame
from countycast.core.declaration import AGES, SEXES
from countycast.core.errors import InputError
from countycast.core.ledger import Ledger
from countycast.project.model import load_project
from countycast.races.method import project_races
from countycast.races.tables import RACES
from pipeline.backtest import backtest
from pipeline.cli import main
from tests.support import build, flat_inputs, grid, kinds, pick, write_project

COUNTY, AGE = "03001", np.array(AGES)
MANY = 1e9  # so that nothing is shrunk


def observed(years, share, race="asian", geoid=COUNTY, size=MANY):
    """Cohorts of one size, in which `share(year)` are of one race and the rest white."""
    people = np.zeros((1, len(years), len(RACES), len(SEXES), len(AGES)))
    for n, year in enumerate(years):
        people[0, n, RACES.index(race)] = size * share(year)
        people[0, n, RACES.index("white")] = size * (1 - share(year))
    return to_frame({"population": people}, geoid=[geoid], year=years, race=RACES)


def shares(history, years, race="asian", ledger=None, geoid=COUNTY):
    """[year, age]"""
    cohorts = grid(geoid=sorted(set(history["geoid"])), year=years, sex=SEXES, age=AGES, population=1.0)
    races = project_races(cohorts, history, ledger or Ledger())
    return to_array(pick(races, geoid=geoid, race=race), "population", year=years)[:, 0]


def by_birth(year):
    """A point more for every five years of later birth."""
    return 0.2 + 0.002 * (year - 2020 - AGE)


def students(year):
    return np.where(AGE == 20, 0.4, 0.05)


@pytest.mark.parametrize("first", [2010, 2015, 2016, 2019])
def test_a_cohort_keeps_its_mix_whatever_the_vintage_spans(first):
    found = shares(observed(range(first, 2021), by_birth), [2020, 2025])
    assert found[0] == pytest.approx(by_birth(2020))
    assert found[1, 1:-1] == pytest.approx(by_birth(2025)[1:-1])


def test_a_file_a_year_behind_is_carried_to_the_base():
    ledger = Ledger()
    (found,) = shares(observed(range(2020, 2024), by_birth), [2024], ledger=ledger)
    assert found[3:-3] == pytest.approx(by_birth(2024)[3:-3])
    assert "races_carried_forward" in kinds(ledger)


def test_losses_go_on_at_their_rate_and_gains_by_their_points():
    """From 10% to 20% in five years. Then the whites keep 8/9 of 80, the others gain 10, and both are raked."""
    found = shares(observed([2015, 2020], lambda year: 0.1 if year == 2015 else 0.2), [2020, 2025])
    assert found[1] == pytest.approx(30 / (30 + 80 * 8 / 9))


def test_students_do_not_march_up_the_ages():
    assert shares(observed(range(2016, 2021), students), [2020, 2033, 2050])[-1] == pytest.approx(students(2050))


def test_children_of_two_races_do_not_multiply_by_generation():
    """Children have eight times their mothers' share. As a ratio, that would make a majority of their own children."""
    history = observed(range(2015, 2021), lambda year: np.where(year - AGE >= 2015, 0.08, 0.01), "two_or_more")
    newborns = shares(history, [2020, 2060], "two_or_more")[:, 0]
    assert newborns[0] < newborns[1] < 0.2


@pytest.mark.parametrize("named", [True, False], ids=["two files", "one file"])
def test_the_jump_at_a_census_is_not_a_trend(named):
    history, ledger = observed(range(2012, 2024), lambda year: 0.02 if year < 2020 else 0.05), Ledger()
    if named:
        history["series"] = 1 + (history["year"] >= 2020)
    assert shares(history, [2023, 2048], ledger=ledger) == pytest.approx(0.05)
    assert pick(ledger.frame(), kind="series_break")["cell"].tolist() == ["2020"]


def test_a_few_people_follow_their_state():
    steady = observed([2015, 2020], lambda year: 0.05, geoid="03003")
    doubling = observed([2015, 2020], lambda year: 0.05 if year == 2015 else 0.1, size=20)
    assert shares(pd.concat([doubling, steady]), [2020, 2025])[1] == pytest.approx(0.1, abs=0.002)


def test_one_year_keeps_its_shares_and_warns():
    ledger = Ledger()
    assert shares(observed([2020], by_birth), [2020, 2040], ledger=ledger)[1] == pytest.approx(by_birth(2020))
    assert pick(ledger.frame(), kind="no_race_change")["warning"].all()
    assert {"no_race_change", "races_raked_far"} <= kinds(ledger)


def test_years_after_the_base_are_not_used():
    history = observed(range(2015, 2026), lambda year: 0.1 if year <= 2020 else 0.9)
    assert shares(history, [2020, 2025]) == pytest.approx(0.1)


@pytest.mark.parametrize(
    ("rows", "problem"),
    [
        ("geoid == '03003'", "lacks county 03001 in 2020"),
        ("year > 2020", "lacks county 03001, 03003 in 2020 and every earlier year"),
        ("race != 'black'", "county 03001 lacks black female 0 in 2019"),
    ],
)
def test_gaps_are_refused(rows, problem):
    history = pd.concat(observed([2019, 2020, 2021], students, geoid=geoid) for geoid in (COUNTY, "03003"))
    cohorts = grid(geoid=[COUNTY, "03003"], year=[2020], sex=SEXES, age=AGES, population=1.0)
    with pytest.raises(InputError, match=problem):
        project_races(cohorts, history.query(rows), Ledger())


@settings(max_examples=25, derandomize=True, deadline=None)
@given(st.integers(0, 2**32 - 1), st.sampled_from([0, 0.02, 1, 500]), st.integers(1, 7), st.integers(0, 7))
def test_any_history_adds_to_the_cohorts(seed, mean, length, lag):
    random, counties, years = np.random.default_rng(seed), [COUNTY, "03003", "07001"], [2024, 2027, 2050]
    past = range(2025 - lag - length, 2025 - lag)
    people = random.poisson(mean, (3, length, len(RACES), 2, len(AGES))).astype(float)
    cohorts = random.poisson(3, (3, 3, 2, len(AGES))).astype(float)
    races = project_races(
        to_frame({"population": cohorts}, geoid=counties, year=years),
        to_frame({"population": people}, geoid=counties, year=past, race=RACES),
        Ledger(),
    )
    found = to_array(races, "population", geoid=counties, year=years, race=RACES)
    assert (found >= 0).all()
    assert found.sum(axis=2) == pytest.approx(cohorts)


def test_a_step_is_the_same_whichever_years_are_published(tmp_path):
    inputs = flat_inputs() | {"race_population": observed(range(2016, 2020), by_birth, size=1000)}

    def races(years):
        text = f'base_year = 2020\n{years}\n[counties]\nmethod = "maine-2021"\n[races]'
        return build(write_project(tmp_path, text, inputs))["county_races"]

    by_step, annual = races("end_year = 2030"), races('end_year = 2027\nyears = "annual"')
    assert sorted(set(annual["year"])) == list(range(2020, 2028))
    assert pick(annual, year=2025)["population"].tolist() == pick(by_step, year=2025)["population"].tolist()


def test_given_cohorts_are_split(tmp_path):
    cohorts = grid(geoid=[COUNTY], year=[2020, 2022, 2030], sex=SEXES, age=AGES, population=500.0)
    inputs = {"race_population": observed(range(2016, 2021), students)}
    project = write_project(tmp_path, "base_year = 2020\nend_year = 2030\n[races]", inputs, {"county_cohorts": cohorts})
    found = pick(build(project)["county_races"], race="asian", sex="male", age=20)
    assert found["population"].tolist() == pytest.approx([200] * 3)


def test_the_backtest_sees_no_races_after_its_launch(tmp_path, capsys):
    """A tenth until the launch and then a fifth, in cohorts that keep their size: every forecast is half too low."""
    history = observed(range(2011, 2021), lambda year: 0.1 if year <= 2015 else 0.2, size=1000)
    cohorts = grid(geoid=[COUNTY], year=[2020, 2025], sex=SEXES, age=AGES, population=1000.0)
    text = "base_year = 2020\nend_year = 2025\n[races]"
    project = write_project(tmp_path, text, {"race_population": history}, {"county_cohorts": cohorts})
    rows = pick(backtest(load_project(project), [2015], print)["races"], group="asian")
    assert set(rows["method"]) == {"cohort-change", "constant-share", "no-change", "straight-line"}
    assert (rows["forecast"] / rows["actual"]).tolist() == pytest.approx([0.5] * 4)
    assert main(["backtest", str(project), "--out", str(tmp_path / "scores")]) == 0
    assert "cohort-change, by race" in capsys.readouterr().out
