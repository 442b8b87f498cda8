"""Counties' jobs: the simple forecasts, and any forecast beside what happened."""

from collections.abc import Sequence

import pandas as pd

from countycast.backtest.baselines import LINE_YEARS
from countycast.backtest.scoring import crosses_census


def baselines(known: pd.DataFrame, years: Sequence[int]) -> dict[str, pd.DataFrame]:
    """No change, and the mean yearly change of the last ten years continued. `known` ends in the launch year."""
    launch, earlier = years[0], known[known["year"] < years[0]]
    held = known.loc[known["year"] == launch, ["geoid", "jobs"]].merge(pd.DataFrame({"year": years}), how="cross")
    if earlier.empty:
        return {"no-change": held}
    gap = (earlier["year"] - (launch - LINE_YEARS)).abs()
    line = held.merge(earlier.loc[gap.groupby(earlier["geoid"]).idxmin()], on="geoid", suffixes=("", "_then"))
    slope = (line["jobs"] - line["jobs_then"]) / (launch - line["year_then"])
    line["jobs"] = (line["jobs"] + slope * (line["year"] - launch)).clip(lower=0)
    return {"no-change": held, "straight-line": line[held.columns]}


def against_actual(forecast: pd.DataFrame, jobs: pd.DataFrame, launch: int) -> pd.DataFrame:
    """As rows of `stage_forecasts`."""
    later = jobs[jobs["year"] > launch].rename(columns={"jobs": "actual"})
    rows = forecast.rename(columns={"jobs": "forecast"}).merge(later, on=["geoid", "year"])
    return rows.assign(
        launch=launch,
        horizon=rows["year"] - launch,
        measure="jobs",
        group="all",
        size=rows["geoid"].map(jobs[jobs["year"] == launch].set_index("geoid")["jobs"]),
        crosses_census=crosses_census(launch, rows["year"], pd.Series(False, rows.index)),
    )
