"""New York by single year of age."""

import pandas as pd
import pytest

from assets.build.plan import make_plan
from countycast.project.model import load_project
from pipeline.backtest.ages import BACKTEST
from tests.support import pick

TOMPKINS = "36109"  # Cornell and Ithaca College


@pytest.fixture(scope="module")
def project(shared):
    return load_project(shared / "projects" / "new-york-2050.toml")


@pytest.fixture(scope="module")
def tables(project):
    found = {}
    make_plan(project).build_in_memory("county_ages", found)
    return found


def test_ages_add_to_the_cohorts_in_every_year(tables):
    ages = tables["county_ages"]
    assert ages["year"].unique().tolist() == list(range(2024, 2051))
    sums = ages.groupby(["geoid", "year", "sex", ages["age"] // 5])["population"].sum()
    assert abs(sums.to_numpy() - tables["county_cohorts"]["population"].to_numpy()).max() < 1e-6


def test_the_base_year_is_the_bureaus(tables, shared):
    bureau = pd.read_csv(shared / "data/census/cc-est2024-syasex-36.csv.gz").query("YEAR == 6")
    for sex in ("female", "male"):
        ours = pick(tables["county_ages"], year=2024, sex=sex)
        assert ours["population"].tolist() == bureau[f"TOT_{sex.upper()}"].tolist()


def test_a_college_county_keeps_its_freshmen(tables):
    people = pick(tables["county_ages"], geoid=TOMPKINS).groupby(["age", "year"])["population"].sum()
    assert (people[19] > 3 * people[16]).all()


def test_the_error_within_groups_is_at_most_six_tenths_of_an_even_splits(project):
    rows = pd.concat(BACKTEST.prepare(project).forecasts(2020, print))
    scores = BACKTEST.score(rows.reindex(columns=BACKTEST.forecasts.names))
    errors = pick(scores, by="all", horizon=4).set_index("method")[["mean_ape", "median_ape"]]
    assert (errors.loc["cohort-shape"] <= 0.6 * errors.loc["even-split"]).all()
