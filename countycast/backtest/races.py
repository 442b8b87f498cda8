"""The baselines for races, and forecasts of them beside later estimates."""

from collections.abc import Sequence

import numpy as np
import pandas as pd

from countycast.backtest.scoring import crosses_census
from countycast.core.cohorts import to_array, to_frame
from countycast.races.cohort_change import shares_of
from countycast.races.history import LOOK_BACK
from countycast.races.tables import RACES

LEAST = 1000  # people in a county's group at the launch; percent errors of fewer are mostly noise
SIZES = {"1,000-9,999": 10_000, "10,000-99,999": 100_000, "100,000 and over": 10**10}


def true_cohorts(race_population: pd.DataFrame, years: Sequence[int]) -> pd.DataFrame:
    """Of the counties that are in every one of the years."""
    rows = race_population[race_population["year"].isin(years)]
    rows = rows[rows.groupby("geoid")["year"].transform("nunique") == len(years)]
    return rows.groupby(["geoid", "year", "sex", "age"], as_index=False)["population"].sum()


def baselines(known: pd.DataFrame, cohorts: pd.DataFrame) -> dict[str, pd.DataFrame]:
    """Constant shares are of each true cohort. The straight line is each cell's, over up to ten years."""
    counties, years = (sorted(cohorts[name].unique().tolist()) for name in ("geoid", "year"))
    launch = years[0]
    first = min(max(launch - LOOK_BACK, known["year"].min()), launch - 1)
    first = known["year"][known["year"] <= first].max()
    then, now = (to_array(known, "population", geoid=counties, year=[year], race=RACES) for year in (first, launch))
    ahead = (np.array(years) - launch)[:, None, None, None]
    true = to_array(cohorts, "population", geoid=counties, year=years)
    forecasts = {
        "constant-share": shares_of(now[:, 0])[:, None] * true[:, :, None],
        "no-change": now.repeat(len(years), axis=1),
        "straight-line": (now + ahead * np.nan_to_num(now - then) / (launch - first)).clip(0),
    }
    return {
        name: to_frame({"population": people}, geoid=counties, year=years, race=RACES)
        for name, people in forecasts.items()
    }


def against_actual(forecast: pd.DataFrame, race_population: pd.DataFrame, launch: int) -> pd.DataFrame:
    """Rows of `stage_forecasts`, but for the method: each group's total, and its age groups under their own measure."""
    key = ["geoid", "year", "race"]
    cells = forecast.rename(columns={"population": "forecast"}).merge(
        race_population.rename(columns={"population": "actual"}).fillna({"series": 0}), on=[*key, "sex", "age"]
    )
    sums = {"forecast": "sum", "actual": "sum", "series": "max"}
    totals, by_age = (cells.groupby(by, as_index=False).agg(sums) for by in (key, [*key, "age"]))
    start = totals[(totals["year"] == launch) & (totals["actual"] >= LEAST)].rename(columns={"actual": "size"})
    rows = pd.concat([totals.assign(measure="races"), by_age.assign(measure="races by age")])
    rows = rows[rows["year"] > launch].merge(
        start[["geoid", "race", "size", "series"]], on=["geoid", "race"], suffixes=("", "_at_launch")
    )
    return rows.assign(
        group=rows["race"] + rows["age"].map(" {:.0f}".format, na_action="ignore").fillna(""),
        launch=launch,
        horizon=rows["year"] - launch,
        crosses_census=crosses_census(launch, rows["year"], rows["series"] == rows["series_at_launch"]),
    )
