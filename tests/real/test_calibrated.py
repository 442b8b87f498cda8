"""`calibrated` against what came later, on every US county."""

from dataclasses import asdict

import pytest

from assets.build.plan import make_plan
from benchmarks import fit
from countycast.backtest.scoring import scores
from countycast.project.model import load_project
from countycast.rates.calibrated.fitted import FITTED
from pipeline.backtest import backtest
from tests.support import cell, pick

HISTORY = "plain/county_age_sex_1990_2020.parquet"
# Launch and horizon: the most median absolute percent error of totals, and of age groups.
LIMITS = {
    (2000, 15): (5.4, 9.5),
    (2010, 5): (1.9, 4.3),
    (2010, 10): (3.4, 6.7),
    (2014, 5): (1.75, 3.5),
    (2014, 10): (4.2, 6.7),
}


@pytest.fixture(scope="module")
def project(shared, tmp_path_factory):
    """The long series is listed last, so that it supplies 2020."""
    file = tmp_path_factory.mktemp("calibrated") / "us.toml"
    files = [(shared / "data" / name).as_posix() for name in ("census/cc-est2024-agesex-all.csv.gz", HISTORY)]
    file.write_text(f'name = "US"\nbase_year = 2019\nend_year = 2069\n[inputs]\npopulation = {files}\n[counties]')
    return load_project(file)


def test_errors_and_coverage(project):
    found = pick(scores(backtest(project, [2000, 2010, 2014], print)), method="calibrated", by="all")
    for (launch, horizon), limits in LIMITS.items():
        for measure, limit in zip(("totals", "age groups"), limits, strict=True):
            assert cell(found, "median_ape", launch=launch, horizon=horizon, measure=measure) <= limit
    coverage = pick(found, measure="totals").query("launch >= 2010")["coverage"]
    assert len(coverage) == 4
    assert 74 <= coverage.mean() <= 86


def test_fifty_years_on_no_county_explodes_or_empties_and_colleges_keep_their_shape(project):
    tables = {}
    make_plan(project).build_in_memory("county_totals", tables)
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
    assert len(fitted) == 7
    assert fitted == {name: getattr(FITTED, name) for name in fitted}
