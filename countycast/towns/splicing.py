"""Joining series of town estimates, so that the jump at a census is not read as growth."""

import numpy as np
import pandas as pd

from countycast.core.cohorts import ratio
from countycast.core.ledger import Kind, Ledger
from countycast.core.series_breaks import series_breaks


def spliced(town_population: pd.DataFrame, first: int, last: int, base_year: int, ledger: Ledger) -> pd.DataFrame:
    """Population as [town, year], on the base year's list of towns and at the level of its series.

    Across a break, and through a series that lacks it, a town is taken to have grown as in its other years.
    """
    rows = town_population[town_population["year"].between(first, last)]
    rows = rows.assign(series=rows.get("series", np.nan)).astype({"series": float}).fillna({"series": 0})
    people, files = (rows.pivot(index="geoid", columns="year", values=name) for name in ("population", "series"))
    if people.shape[1] < 2:
        return people
    # A town that is missing takes its neighbours' series, which tells a changed list from a lost row.
    files = files.fillna(files.groupby(files.index.str[:5]).transform("max"))
    other_series = files.ne(files[base_year], axis=0) & files.notna()
    gone = people[base_year].isna() & (other_series | people.isna()).all(axis=1) & files[base_year].notna()
    ledger.record(Kind.TOWN_REPLACED, people.index[gone], str(base_year), people[gone].ffill(axis=1)[base_year])
    people, files, unlisted = people[~gone], files[~gone], (people.isna() & other_series)[~gone].to_numpy()

    years, values = people.columns.to_numpy(), people.to_numpy(float, copy=True)
    spans = np.diff(years)
    growth = np.diff(np.log(np.maximum(values, 1))) / spans
    breaks = series_breaks(growth, files)
    town, at = np.nonzero(breaks | (unlisted[:, :-1] & ~unlisted[:, 1:]))
    ledger.record(
        Kind.SERIES_BREAK, people.index[town], years[at + 1].astype(str), values[town, at], values[town, at + 1]
    )

    seen = ~breaks & ~np.isnan(growth)
    usual = ratio((np.where(seen, growth, 0) * spans).sum(axis=1), (seen * spans).sum(axis=1), 0)
    factor = np.ones(len(values))
    for n in reversed(range(len(spans))):
        expected = values[:, n + 1] * np.exp(-usual * spans[n])
        jumps = breaks[:, n] | unlisted[:, n + 1]
        factor = np.where(jumps, ratio(expected, values[:, n]), factor)
        values[:, n] = np.where(unlisted[:, n] | np.isnan(factor), expected, values[:, n] * factor)
    if last > base_year:
        values *= ratio(people[base_year].to_numpy(), values[:, years == base_year][:, 0], 1)[:, None]
    return pd.DataFrame(values, people.index, people.columns)
