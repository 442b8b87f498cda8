"""The baselines of the town methods, and the outcomes that all are scored against."""

from collections.abc import Sequence

import numpy as np
import pandas as pd

from countycast.backtest.scoring import crosses_census
from countycast.core.ledger import Ledger
from countycast.core.totals import long_form, total_population
from countycast.towns.history import TownHistory

SIZES = {"under 100": 100, "100-499": 500, "500-2,499": 2500, "2,500-9,999": 10_000, "10,000-49,999": 50_000}
SIZES |= {"50,000 and over": 10**10}


def true_county_totals(town_population: pd.DataFrame, years: Sequence[int]) -> pd.DataFrame:
    """The sums of the towns, in the counties that have all of these years."""
    rows = town_population[town_population["year"].isin(years)]
    totals = total_population(rows.assign(geoid=rows["geoid"].str[:5]))
    return totals[totals.groupby("geoid")["year"].transform("size") == len(years)]


def baselines(past: TownHistory) -> dict[str, pd.DataFrame]:
    """The line continues the mean yearly change over the history, and stops at 0."""
    first, launch, years = past.observed.columns[0], past.totals.columns[0], past.totals.columns
    now, then = (past.observed[[year]].to_numpy() for year in (launch, first))
    still = np.repeat(now, len(years), axis=1)
    line = np.maximum(now + (now - then) / (launch - first) * (years.to_numpy() - launch), 0)
    return {"constant-share": past.shared_out(still[:, 1:], Ledger())} | {
        name: long_form([pd.DataFrame(people, past.observed.index, years)], "geoid", "population")
        for name, people in (("no-change", still), ("straight-line", line))
    }


def _scored(town_population: pd.DataFrame) -> pd.DataFrame:
    """A county's balance is no town: it is what its places leave over."""
    return town_population[~town_population["geoid"].str.endswith("99990")]


def without_outcome(town_population: pd.DataFrame, years: Sequence[int]) -> list[str]:
    """The towns of the first year that one of the others lacks."""
    rows = _scored(town_population[town_population["year"].isin(years)])
    whole = rows.groupby("geoid")["year"].transform("size") == len(years)
    return sorted(rows.loc[~whole & (rows["year"] == years[0]), "geoid"])


def against_actual(forecast: pd.DataFrame, town_population: pd.DataFrame, launch: int) -> pd.DataFrame:
    """A row of `stage_forecasts`, but for its method, for each town and year that was later estimated."""
    actual = _scored(town_population)[["geoid", "year", "population", "series"]].fillna({"series": 0})
    start = actual[actual["year"] == launch].drop(columns="year").rename(columns={"population": "size"})
    rows = forecast[forecast["year"] > launch].rename(columns={"population": "forecast"})
    rows = rows.merge(actual.rename(columns={"population": "actual"}), on=["geoid", "year"])
    rows = rows.merge(start, on="geoid", suffixes=("", "_at_launch"))
    return rows.assign(
        measure="towns",
        group="all",
        launch=launch,
        horizon=rows["year"] - launch,
        crosses_census=crosses_census(launch, rows["year"], rows["series"] == rows["series_at_launch"]),
    )
