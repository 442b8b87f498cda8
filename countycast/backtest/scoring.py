"""Scoring past forecasts against the estimates that came after them."""

from collections.abc import Mapping, Sequence

import numpy as np
import pandas as pd

from countycast.core.declaration import OPEN_AGE, STEP, age_label

SIZES = {"under 2,500": 2500, "2,500-9,999": 10_000, "10,000-24,999": 25_000, "25,000-99,999": 100_000}
SIZES |= {"100,000 and over": 10**10}
_TRIAL = ["method", "launch", "horizon"]
_DECADE = 10


def against_actual(cohorts: pd.DataFrame, totals: pd.DataFrame, actual: pd.DataFrame) -> pd.DataFrame:
    """A row for each county total (with an empty age) and age group that was later estimated."""
    launch = cohorts["year"].min()
    by_age = cohorts.groupby(["geoid", "year", "age"], as_index=False)["population"].sum()
    forecast = pd.concat([totals, by_age]).astype({"age": "Int64"}).rename(columns={"population": "forecast"})
    rows = forecast[forecast["year"] > launch].merge(actual, on=["geoid", "year", "age"])
    size = totals[totals["year"] == launch].set_index("geoid")["population"]
    return rows.assign(launch=launch, horizon=rows["year"] - launch, size=rows["geoid"].map(size))


def actual_counts(population: pd.DataFrame) -> pd.DataFrame:
    """Totals and age groups of the counties and years that have every cohort."""
    rows = population[population["geoid"].str.len() == 5].dropna(subset=["sex", "age"])
    rows = rows[rows.groupby(["geoid", "year"])["age"].transform("size") == 2 * (OPEN_AGE // STEP + 1)]
    parts = (
        rows.groupby(key, as_index=False)["population"].sum() for key in (["geoid", "year"], ["geoid", "year", "age"])
    )
    return pd.concat(parts).astype({"age": "Int64"}).rename(columns={"population": "actual"})


def crosses_census(launch: int, years: pd.Series, same_series: pd.Series) -> pd.Series:
    """A series may run on into the next census year, as 2010-2020 does, knowing nothing of that count."""
    runs_on = same_series & (years % _DECADE == 0) & (years - launch < _DECADE)
    return (years // _DECADE > launch // _DECADE) & ~runs_on


def scores(forecasts: pd.DataFrame) -> pd.DataFrame:
    """Counties' percent errors by trial: overall, by size and by age group."""
    ages = pd.Categorical(forecasts["age"]).rename_categories(age_label)
    rows = forecasts.assign(measure=np.where(forecasts["age"].isna(), "totals", "age groups"), age=ages)
    return _errors(rows, SIZES, ["age"])


def stage_scores(forecasts: pd.DataFrame, sizes: Mapping[str, int] = SIZES) -> pd.DataFrame:
    """The scores of `stage_forecasts`: overall, by size and by any group. `sizes` has each class's upper bound."""
    key = [*_TRIAL, "measure"]
    rows = forecasts.assign(group=forecasts["group"].where(forecasts["group"] != "all"))
    return _errors(rows, sizes, ["group"]).merge(rows.groupby(key, as_index=False)["crosses_census"].all(), on=key)


def _errors(forecasts: pd.DataFrame, sizes: Mapping[str, int], splits: Sequence[str]) -> pd.DataFrame:
    """An empty actual has no percent error."""
    rows = forecasts[forecasts["actual"] > 0]
    error = 100 * (rows["forecast"] / rows["actual"] - 1)
    inside = rows["actual"].between(rows["low"], rows["high"]).astype(float).where(rows["low"].notna())
    rows = rows[[*_TRIAL, "measure", *splits]].assign(
        all="all",
        size=pd.cut(rows["size"], [0, *sizes.values()], right=False, labels=list(sizes)),
        error=error,
        absolute=error.abs(),
        inside=100 * inside,
    )
    parts = []
    for by in ("all", "size", *splits):
        part = rows.groupby([*_TRIAL, "measure", by], sort=True).agg(
            count=("error", "size"),
            median_ape=("absolute", "median"),
            mean_ape=("absolute", "mean"),
            median_bias=("error", "median"),
            mean_bias=("error", "mean"),
            coverage=("inside", "mean"),
        )  # fmt: skip
        parts.append(part.reset_index().rename(columns={by: "group"}).astype({"group": "str"}).assign(by=by))
    return pd.concat(parts, ignore_index=True)
