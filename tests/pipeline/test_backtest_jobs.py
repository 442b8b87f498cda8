import pandas as pd
import pytest

from countycast.project.model import load_project
from pipeline.backtest import backtest
from pipeline.cli import main
from tests.support import cell, flat_inputs, grid, pick, write_project

YEARS = "base_year = 2020\nend_year = 2025"
PEOPLE = {"population": flat_inputs()["population"]}


def jobs(last=1250):
    return grid(geoid="03001", year=[2005, 2010, 2020, 2025]).assign(jobs=[1, 800, 1000, last])


def test_jobs_are_scored_beside_no_change_and_a_line(tmp_path, capsys):
    project = write_project(tmp_path, YEARS, PEOPLE | {"county_jobs": jobs()})
    assert main(["backtest", str(project), "--out", str(tmp_path)]) == 0
    scores = pick(pd.read_parquet(tmp_path / "backtest" / "stage_scores.parquet"), measure="jobs", by="all")
    assert cell(scores, "median_bias", method="no-change") == pytest.approx(-20)
    assert cell(scores, "median_bias", method="straight-line") == pytest.approx(-12)
    assert "per-resident" in capsys.readouterr().out


def test_qcew_serves_too_and_later_jobs_cannot_change_a_forecast(tmp_path):
    cells = pd.concat([jobs(5000).assign(ownership=0, naics="10"), jobs(5000).assign(ownership=5, naics="23")])
    one, other = (
        backtest(load_project(write_project(tmp_path, YEARS, PEOPLE | role)), [2020], print)["jobs"]
        for role in ({"county_jobs": jobs()}, {"qcew": cells.assign(quarter="3", establishments=4)})
    )
    assert (set(one["actual"]), set(other["actual"])) == ({1250}, {5000})
    pd.testing.assert_frame_equal(one.drop(columns="actual"), other.drop(columns="actual"))


@pytest.mark.parametrize(
    ("inputs", "message"),
    [({"county_jobs": jobs()}, "they follow the population"), (PEOPLE | {"county_jobs": jobs()[:3]}, "five apart")],
)
def test_what_a_back_test_of_jobs_lacks_is_named(tmp_path, capsys, inputs, message):
    assert main(["backtest", str(write_project(tmp_path, YEARS, inputs)), "--out", str(tmp_path)]) == 2
    assert message in capsys.readouterr().err
