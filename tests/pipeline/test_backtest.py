import pandas as pd
import pytest

from countycast.project.model import load_project
from pipeline.backtest import backtest
from pipeline.cli import main
from tests.support import cell, flat_inputs, pick, write_project

YEARS = "base_year = 2020\nend_year = 2025"


def inputs(later=1.0):
    """Every role from 2016 to 2025, with everything after 2020 multiplied by `later`."""
    tables = flat_inputs(("03001", "03003"))
    for role, value in (("population",) * 2, ("births",) * 2, ("deaths",) * 2, ("migration", "movers")):
        rows = tables[role]
        tables[role] = pd.concat([rows, rows.assign(year=rows["year"] + 5, **{value: rows[value] * later})])
    tables["college"] = pick(tables["population"], year=2025, age=20).drop(columns="year")
    return tables


def test_data_after_the_launch_cannot_change_a_forecast(tmp_path):
    one, other = (backtest(load_project(write_project(tmp_path, YEARS, inputs(k))), [2020], print) for k in (1, 3))
    assert set(one["method"]) == {"calibrated", "maine-2016", "maine-2021", "no-change", "straight-line"}
    assert (other["actual"] == 3 * one["actual"]).all()
    pd.testing.assert_frame_equal(one.drop(columns="actual"), other.drop(columns="actual"))


def test_scores_are_printed_and_written(tmp_path, capsys):
    assert main(["backtest", str(write_project(tmp_path, YEARS, inputs(1.25))), "--out", str(tmp_path)]) == 0
    scores = pd.read_parquet(tmp_path / "backtest" / "scores.parquet")
    still = pick(scores, method="no-change")
    assert set(still["by"]) == {"all", "size", "age"}
    assert still[["median_ape", "mean_ape", "median_bias"]].drop_duplicates().to_numpy().tolist() == [
        pytest.approx([20, 20, -20])
    ]
    assert cell(scores, "coverage", method="calibrated", measure="totals", by="all") == 0
    printed = capsys.readouterr().out
    assert "2020+5" in printed
    assert "hamilton-perry from 2020 is left out" in printed


def test_a_launch_with_nothing_after_it_lists_those_that_can_be_tested(tmp_path, capsys):
    assert main(["backtest", str(write_project(tmp_path, YEARS, inputs())), "--launch", "2023"]) == 2
    assert "Choose from: 2020." in capsys.readouterr().err
