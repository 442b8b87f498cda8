"""`calibrated` against what came later, on every US county."""

from dataclasses import asdict
from unittest.mock import patch

import numpy as np
import pytest

from assets.build.plan import make_plan
from assets.sources import read_files
from benchmarks import fit, intervals
from countycast.backtest.scoring import scores
from countycast.core.ledger import Ledger
from countycast.project.model import load_project
from countycast.project.stages import INPUTS
from countycast.rates.calibrated.fitted import FITTED
from pipeline.backtest import backtest
from tests.support import cell, pick

HISTORY = "plain/county_age_sex_1990_2020.parquet"
# Launch and horizon: the most median absolute percent error of totals, and of age groups.
LIMITS = {
    (2000, 15): (5.4, 8.4),
    (2010, 5): (1.9, 3.98),
    (2010, 10): (3.4, 5.99),
    (2014, 5): (1.75, 2.99),
    (2014, 10): (4.2, 6.6),
}


@pytest.fixture(scope="module")
def project(shared, tmp_path_factory):
    """The long series is listed last, so that it supplies 2020."""
    file = tmp_path_factory.mktemp("calibrated") / "us.toml"
    files = [(shared / "data" / name).as_posix() for name in ("census/cc-est2024-agesex-all.csv.gz", HISTORY)]
    file.write_text(f'name = "US"\nbase_year = 2019\nend_year = 2069\n[inputs]\npopulation = {files}\n[counties]')
    return load_project(file)


@pytest.fixture(scope="module")
def population(project):
    return read_files(INPUTS["population"], project, Ledger())


def forecasts_from(project, population, launches):
    with patch("pipeline.backtest.counties.read_files", return_value=population):
        return backtest(project, launches, print)["counties"]


def projected(project, population, **settings):
    tables = {"population": population}
    make_plan(project.model_copy(update=settings)).build_in_memory("county_totals", tables)
    return tables


@pytest.fixture(scope="module")
def forecasts(project, population):
    return forecasts_from(project, population, [2000, 2010, 2014])


def test_errors(forecasts):
    found = pick(scores(pick(forecasts, method="calibrated")), by="all")
    for (launch, horizon), limits in LIMITS.items():
        for measure, limit in zip(("totals", "age groups"), limits, strict=True):
            assert cell(found, "median_ape", launch=launch, horizon=horizon, measure=measure) <= limit


@pytest.mark.xfail(strict=True, raises=AssertionError, reason="6.57: mortality did not improve from 2014 to 2024")
def test_age_groups_ten_years_from_2014_are_within_a_tenth_of_the_first_versions(forecasts):
    found = scores(pick(forecasts, method="calibrated", launch=2014, horizon=10))
    assert cell(found, "median_ape", by="all", measure="age groups") <= 6.24 + 0.1


def test_coverage_of_all_counties_and_of_booms(forecasts):
    held = intervals.coverage(forecasts).loc[2010:]
    assert len(held) == 4
    assert 74 <= held["counties"].mean() <= 86
    assert 72 <= held["booms"].mean() <= 88


def test_ten_years_of_history_are_enough(project, population):
    found = scores(pick(forecasts_from(project, population.query("year >= 2004"), [2014]), method="calibrated"))
    assert cell(found, "median_ape", by="all", horizon=10, measure="totals") <= 4.5


def test_the_pandemic_does_not_set_manhattans_future(project, population):
    def in_2049(launch):
        totals = projected(project, population, base_year=launch, end_year=launch + 30)["county_totals"]
        manhattan = pick(totals, geoid="36061")
        return np.interp(2049, manhattan["year"], manhattan["population"])

    assert 1 / 1.3 <= in_2049(2024) / in_2049(2021) <= 1.3


def test_fifty_years_on_no_county_explodes_or_empties_and_colleges_keep_their_shape(project, population):
    tables = projected(project, population)
    totals = tables["county_totals"].pivot(index="geoid", columns="year", values="population")
    assert (totals[2069] / totals[2019]).between(0.4, 3).all()
    students = pick(tables["county_cohorts"], age=20).groupby(["geoid", "year"])["population"].sum().unstack() / totals
    colleges = students[(students[2019] > 0.15) & (totals[2019] > 10_000)]
    assert len(colleges) > 30
    assert (colleges[2069] / colleges[2019]).between(0.6, 1.3).all()


def test_the_shipped_trend_and_intervals_are_what_the_script_fits(shared):
    vital = ("vital/births_state_age_year_2007_2020.txt", "vital/deaths_state_age5_sex_year_1999_2020.txt.gz")
    past = fit.Past(*(shared / "data" / name for name in (HISTORY, *vital)))
    assert max(rows["year"].max() for rows in (past.rows, past.births, past.deaths)) == 2010
    fitted = {name: value for name, value in asdict(fit.fit(past, [fit.trend_weights, fit.intervals])).items() if value}
    assert len(fitted) == 11
    assert fitted == {name: getattr(FITTED, name) for name in fitted}
