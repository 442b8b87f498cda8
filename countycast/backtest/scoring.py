"""Scoring past forecasts against the estimates that came after them."""

import numpy as np
import pandas as pd

from countycast.core.declaration import OPEN_AGE, STEP

SIZES = {"under 2,500": 2500, "2,500-9,999": 10_000, "10,000-24,999": 25_000, "25,000-99,999": 100_000}
SIZES |= {"100,000 and over": 10**10}
_TRIAL = ["method", "launch", "horizon"]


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


def scores(forecasts: pd.DataFrame) -> pd.DataFrame:
    """Percent errors by trial: overall, by county size and by age group. An empty actual has no percent error."""
    rows = forecasts[forecasts["actual"] > 0]
    error = 100 * (rows["forecast"] / rows["actual"] - 1)
    inside = rows["actual"].between(rows["low"], rows["high"]).astype(float).where(rows["low"].notna())
    rows = rows[_TRIAL].assign(
        measure=np.where(rows["age"].isna(), "totals", "age groups"),
        size=pd.cut(rows["size"], [0, *SIZES.values()], right=False, labels=list(SIZES)),
        age=rows["age"],
        error=error,
        absolute=error.abs(),
        inside=100 * inside,
    )
    parts = []
    for by in ("all", "size", "age"):
        part = rows.assign(all="all").groupby([*_TRIAL, "measure", by], sort=True).agg(
            count=("error", "size"),
            median_ape=("absolute", "median"),
            mean_ape=("absolute", "mean"),
            median_bias=("error", "median"),
            mean_bias=("error", "mean"),
            coverage=("inside", "mean"),
        )  # fmt: skip
        part = part.reset_index().rename(columns={by: "group"})
        parts.append(part.assign(by=by, group=part["group"].map(_age_label if by == "age" else str).astype("str")))
    return pd.concat(parts, ignore_index=True)


def _age_label(age: int) -> str:
    return f"{age}+" if age == OPEN_AGE else f"{age}-{age + STEP - 1}"
