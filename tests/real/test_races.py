"""Races on the Census Bureau's own files."""

import pandas as pd
import pytest

from assets.build.plan import make_plan
from countycast.core.errors import InputError
from countycast.project.model import load_project
from pipeline.backtest.races import BACKTEST
from tests.support import pick, read


@pytest.fixture(scope="module")
def new_york(shared):
    return load_project(shared / "projects" / "new-york-2050.toml")


@pytest.mark.parametrize(
    ("file", "year", "people"),
    [
        ("cc-est2009-alldata-12", 2009, 18_537_969),
        ("co-est00int-alldata-12", 2010, 18_843_326),
        ("cc-est2023-alldata-36", 2023, 19_571_216),
    ],
)
def test_races_add_to_the_published_state(shared, file, year, people):
    races = read("race_population", shared / "data" / "census" / f"{file}.csv.gz")
    assert pick(races, year=year)["population"].sum() == people


def test_a_file_with_its_races_cut_is_told_so(shared):
    with pytest.raises(InputError, match="no race columns"):
        read("race_population", shared / "data" / "census" / "CC-EST2020-ALLDATA6-06_Extract.csv.gz")


def test_new_york_to_2050(new_york):
    tables = {}
    make_plan(new_york).build_in_memory("county_races", tables)
    races = tables["county_races"]
    sums = races.groupby(["geoid", "year", "sex", "age"])["population"].sum()
    assert sorted(set(races["year"])) == list(range(2024, 2051))
    assert sums.to_numpy() == pytest.approx(tables["county_cohorts"]["population"].to_numpy())

    groups = races.groupby(["geoid", "race", "year"])["population"].sum().unstack()
    assert (groups[2050] / groups[2024])[groups[2024] > 200].max() < 3
    tompkins = pick(races, geoid="36109", year=2050).groupby(["race", "age"])["population"].sum()
    assert (tompkins["asian"] / tompkins.groupby("age").sum()).idxmax() == 20  # Cornell's students


def test_new_york_from_2015_beats_the_simple_forecasts(new_york):
    forecasts = pd.concat(BACKTEST.prepare(new_york).forecasts(2015, print))
    scores = pick(BACKTEST.score(forecasts.reindex(columns=BACKTEST.forecasts.names)), horizon=8)
    for _, rows in pick(scores, by="all").groupby("measure"):
        assert rows.set_index("method")[["median_ape", "mean_ape"]].idxmin().tolist() == ["cohort-change"] * 2
    own = pick(scores, by="group", method="cohort-change").set_index(["group", "measure"])["median_ape"]
    documented = {"white": [0.9, 1.2], "black": [6.9, 9.0], "hispanic": [9.3, 10.1]}
    for race, errors in documented.items():
        assert own[race].tolist() == pytest.approx(errors, abs=0.06)
