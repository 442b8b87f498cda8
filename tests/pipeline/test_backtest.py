import pandas as pd
import pytest

from countycast.backtest.scoring import crosses_census
from countycast.project.model import load_project
from pipeline.backtest import backtest
from pipeline.cli import main
from tests.support import cell, flat_inputs, pick, rows, write_project

YEARS = "base_year = 2020\nend_year = 2025"


def inputs(later=1.0):
    """Every role from 2016 to 2025, with everything after 2020 multiplied by `later`."""
    tables = flat_inputs(("03001", "03003"))
    for role, value in (("population",) * 2, ("births",) * 2, ("deaths",) * 2, ("migration", "movers")):
        past = tables[role]
        tables[role] = pd.concat([past, past.assign(year=past["year"] + 5, **{value: past[value] * later})])
    tables["college"] = pick(tables["population"], year=2025, age=20).drop(columns="year")
    return tables


def test_data_after_the_launch_cannot_change_a_forecast(tmp_path):
    one, other = (
        backtest(load_project(write_project(tmp_path, YEARS, inputs(k))), [2020], print)["counties"] for k in (1, 3)
    )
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


def towns(last=(1500, 2500, 2000), years=(2010, 2014, 2019, 2024)):
    """Two towns and the balance of their county."""
    people = [(800, 2200, 1000), (1000, 2000, 1000), (1100, 1900, 1000), last]
    codes = ("0300100010", "0300100020", "0300199990")
    return rows(
        "geoid year population",
        *(
            (code, year, size)
            for year, sizes in zip(years, people, strict=False)
            for code, size in zip(codes, sizes, strict=True)
        ),
    )


def scored(folder, tables, *flags):
    return main(["backtest", str(write_project(folder, YEARS, tables)), "--out", str(folder), *flags])


def test_towns_alone_are_scored_beside_their_baselines(tmp_path, capsys):
    assert scored(tmp_path, {"town_population": towns()}, "--launch", "2014") == 0
    forecasts, scores = (pd.read_parquet(tmp_path / "backtest" / f"stage_{n}.parquet") for n in ("forecasts", "scores"))
    assert set(forecasts["geoid"]) == {"0300100010", "0300100020"}
    first = pick(forecasts, geoid="0300100010", year=2024).set_index("method")["forecast"].to_dict()
    assert 1500 < first.pop("damped-share") < first.pop("growth-share")
    assert first == pytest.approx(
        {"share-trend": 2250, "constant-share": 1500, "no-change": 1000, "straight-line": 1500}
    )
    assert cell(scores, "median_ape", method="constant-share", horizon=10, by="all") == pytest.approx(10)
    assert set(scores.dropna(subset="coverage")["method"]) == {"damped-share"}
    assert set(zip(scores["horizon"], scores["crosses_census"], strict=True)) == {(5, False), (10, True)}
    printed = capsys.readouterr().out
    assert "its correction to the estimates: 2014+10." in printed
    assert "flatters every method: 2014+5." in printed


def test_a_town_forecast_knows_only_its_county_s_later_total(tmp_path):
    one, other = (
        backtest(load_project(write_project(tmp_path, YEARS, {"town_population": towns(last)})), [], print)["towns"]
        for last in ((1500, 2500, 2000), (4000, 1000, 1000))
    )
    assert set(one["launch"]) == {2014, 2019}
    assert not one["actual"].equals(other["actual"])
    pd.testing.assert_frame_equal(one.drop(columns="actual"), other.drop(columns="actual"))


def test_counties_are_scored_without_short_lived_towns_or_word_of_methods_that_lack_inputs(tmp_path, capsys):
    short = {"town_population": towns(years=(2020, 2024))}
    assert scored(tmp_path, short | {"population": inputs()["population"]}) == 0
    printed = capsys.readouterr().out
    assert "towns are left out: town_population has the years 2020" in printed
    assert "maine" not in printed.lower()
    assert scored(tmp_path, short) == 2
    assert "Add earlier estimates." in capsys.readouterr().err


def test_each_stage_takes_the_launches_that_it_can(tmp_path, capsys):
    tables = {"town_population": towns(), "population": inputs()["population"]}
    assert scored(tmp_path, tables, "--launch", "2014", "2020") == 0
    printed = capsys.readouterr().out
    for text in ("counties are left out from 2014", "towns are left out from 2020", "2020+5", "2014+10"):
        assert text in printed


@pytest.mark.parametrize(
    ("launch", "year", "same_series", "crosses"),
    [(2010, 2019, False, False), (2015, 2020, True, False), (2015, 2020, False, True), (2000, 2010, True, True)],
)
def test_a_series_that_runs_into_a_census_year_does_not_cross_it(launch, year, same_series, crosses):
    assert crosses_census(launch, pd.Series([year]), pd.Series([same_series])).item() == crosses
