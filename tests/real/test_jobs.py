import pandas as pd

from assets.build.plan import make_plan
from countycast.project.model import load_project
from pipeline.backtest.employment import BACKTEST, METHOD
from tests.support import pick


def test_the_jobs_rule_beats_no_change_and_a_straight_line(shared, tmp_path):
    plain = (shared / "data" / "plain").as_posix()
    (tmp_path / "us.toml").write_text(
        f'name = "Jobs"\nbase_year = 2020\nend_year = 2025\n[inputs]\n'
        f'population = "{plain}/county_age_sex_1990_2020.parquet"\n'
        f'county_jobs = "{plain}/county_jobs_1990_2022.parquet"'
    )
    trials = BACKTEST.prepare(load_project(tmp_path / "us.toml"))
    forecasts = pd.concat(rows for launch in (2007, 2012) for rows in trials.forecasts(launch, print))
    scores = pick(BACKTEST.score(forecasts.reindex(columns=BACKTEST.forecasts.names)), by="all")
    own = pick(scores, method=METHOD)
    assert own[["launch", "horizon"]].to_numpy().tolist() == [[2007, 5], [2007, 10], [2007, 15], [2012, 5], [2012, 10]]
    assert scores["count"].min() > 3000
    errors = scores.groupby("method")["median_ape"].mean()
    assert errors[METHOD] <= 6.9
    assert errors.idxmin() == METHOD


def test_maines_jobs_grow_from_2018_to_2023_as_they_did(shared):
    tables = {}
    make_plan(load_project(shared / "projects" / "maine-2018-full.toml")).build_in_memory("county_employment", tables)
    jobs = tables["county_employment"].groupby("year")["jobs"].sum()
    assert 1 < jobs[2023] / jobs[2018] < 1.065  # QCEW's gain from 2017 to 2024
