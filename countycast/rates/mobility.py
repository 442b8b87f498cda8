"""ACS one-year mobility for each county: its own, else its state's, else the nation's."""

from bisect import bisect_right
from collections.abc import Sequence
from typing import Any

import numpy as np
import pandas as pd

from countycast.core.cohorts import Cohorts, ratio
from countycast.core.declaration import AGES, SEXES
from countycast.core.errors import InputError, name_key, some
from countycast.core.geography import NATION, REPLACEMENTS
from countycast.core.ledger import Kind, Ledger
from countycast.rates.history import record_borrowing_states, years_apart
from countycast.rates.roles import ACS_BANDS

_LEVELS = np.array(["county", "state", "nation"], dtype=object)
_TABLES = {"in": "B07001", "out": "B07401"}
_COUNTS = ["movers", "population"]


def _band_weights() -> Cohorts:
    """[band, age group]: a cohort takes its band's rate, and 15-19 takes 3/5 of 5-17 and 2/5 of 18-19."""
    weights = np.zeros((len(ACS_BANDS), len(AGES)))
    for group, age in enumerate(AGES):
        for single in range(age, age + 5):
            weights[max(bisect_right(ACS_BANDS, single) - 1, 0), group] += 1
    return weights / 5


def _best_rows(migration: pd.DataFrame, direction: str, split: str, window: range) -> pd.DataFrame:
    """For each place and band or sex, the usable row nearest the window."""
    other = "sex" if split == "age" else "age"
    rows = migration[(migration["direction"] == direction) & migration[split].notna()]
    rows = rows[rows["geoid"].str.len() <= 5]
    period = ["geoid", split, "year", "years"]
    crossed = rows[rows[other].notna()].groupby(period, as_index=False)[_COUNTS].sum(skipna=False)
    rows = pd.concat([rows[rows[other].isna()], crossed], ignore_index=True)
    rows = rows[rows["movers"].notna() & ((rows["population"] > 0) | (split == "sex"))]
    if len(faulty := rows[rows["movers"] > rows["population"]]):
        key = name_key(faulty.iloc[0][["geoid", "year", split]].to_dict())
        raise InputError(f"migration ({key}): there are more movers {direction} than people. Give one year's movers.")
    first = rows["year"] - rows["years"] + 1
    rows = rows.assign(
        distance=[years_apart(*years, window) for years in zip(first, rows["year"], strict=True)],
        inside=(rows["year"].clip(upper=window[-1]) - first.clip(lower=window[0]) + 1).clip(lower=0),
    )
    rows = rows.sort_values(["distance", "inside", "year", "years"], ascending=[True, False, False, False])
    return rows.drop_duplicates(["geoid", split])


def _doubles(rows: pd.DataFrame) -> set[str]:
    """Where retired counties and their successors both have rows, the side that ranks lower in `_best_rows`."""
    ranked, doubles = list(rows["geoid"].unique()), set[str]()
    for old, new in REPLACEMENTS:
        best = next((geoid for geoid in ranked if (geoid in old or geoid in new) and geoid not in doubles), None)
        if best is not None:
            doubles |= new if best in old else old
    return doubles


def _by_level(rows: pd.DataFrame, split: str, groups: Sequence[Any], counties: Sequence[str]) -> dict[str, Cohorts]:
    """Each column as [level, county, group]. An area without rows of its own is the sum of its parts."""
    sums = {"movers": "sum", "population": "sum", "inside": "min"}
    left_out = {NATION} | _doubles(rows)
    rows = rows.set_index(["geoid", split])[list(sums)].astype(float)
    for digits, parent in ((5, lambda geoid: geoid[:2]), (2, lambda _: NATION)):
        geoids = rows.index.get_level_values(0)
        parts = rows[(geoids.str.len() == digits) & ~geoids.isin(left_out)].rename(index=parent, level=0)
        rows = rows.combine_first(parts.groupby(level=[0, 1]).agg(sums))
    places = [*counties, *(county[:2] for county in counties), *[NATION] * len(counties)]
    found = rows.reindex(pd.MultiIndex.from_product([places, groups]))
    return {name: found[name].to_numpy().reshape(len(_LEVELS), len(counties), len(groups)) for name in sums}


def _record_window(counties: Sequence[str], inside: Cohorts, cell: str, window: range, ledger: Ledger) -> None:
    places, short = np.asarray(counties), (inside > 0) & (inside < len(window))
    # An old file is one thing to look at, not one for each county.
    ledger.record(Kind.OUTSIDE_WINDOW, "" if len(places) > 1 and not inside.any() else places[inside == 0], cell)
    ledger.record(Kind.PARTIAL_WINDOW, places[short], cell, len(window), inside[short])


def yearly_rates(
    migration: pd.DataFrame, direction: str, counties: Sequence[str], window: range, ledger: Ledger
) -> tuple[Cohorts, Cohorts]:
    """Movers per resident as [county, age group], and where each rate came from."""
    rows = _best_rows(migration, direction, "age", window)
    if migration["geoid"].str.len().min() > 5:
        raise InputError("migration has only tracts or towns, where counties are needed. Download the county tables.")
    if absent := sorted(set(ACS_BANDS) - set(rows["age"])):
        raise InputError(
            f'migration has no state or county rows with direction "{direction}" for the age bands {some(absent)}. '
            f"Add ACS table {_TABLES[direction]} for these counties."
        )
    found = _by_level(rows, "age", ACS_BANDS, counties)
    rates = ratio(found["movers"], found["population"])
    level = np.isnan(rates).argmin(axis=0)
    rate, inside = (np.take_along_axis(values, level[None], axis=0)[0] for values in (rates, found["inside"]))
    for borrowed, kind in ((1, Kind.STATE_RATE), (2, Kind.NATION_RATE)):
        county, band = np.nonzero(level == borrowed)
        cells = [f"{direction}, age band {ACS_BANDS[at]}" for at in band]
        ledger.record(kind, np.asarray(counties)[county], cells, after=rate[county, band])
    record_borrowing_states((level == 2).mean(axis=1) > 0.25, f"migration {direction}", counties, ledger)
    _record_window(counties, inside.min(axis=1), f"migration {direction}", window, ledger)
    weights = _band_weights()
    return rate @ weights, _LEVELS[(level[:, :, None] * (weights > 0)).max(axis=1)]


def sex_shares(
    migration: pd.DataFrame, direction: str, counties: Sequence[str], window: range, ledger: Ledger
) -> Cohorts | None:
    """Each sex's share of movers as [county, sex], or None without a table by sex."""
    rows = _best_rows(migration, direction, "sex", window)
    places = rows.groupby("geoid")["movers"]
    rows = rows[(places.transform("size") == len(SEXES)) & (places.transform("sum") > 0)]
    if rows.empty:
        ledger.record(Kind.NO_SEX_TABLE, cell=direction)
        return None
    found = _by_level(rows, "sex", SEXES, counties)
    shares = ratio(found["movers"], found["movers"].sum(axis=2, keepdims=True))
    level, each = np.isnan(shares[..., 0]).argmin(axis=0), np.arange(len(counties))
    ledger.record(
        Kind.SEX_SHARE_BORROWED, np.asarray(counties)[level > 0], f"{direction}, " + _LEVELS[level[level > 0]]
    )
    _record_window(counties, found["inside"][level, each, 0], f"migration {direction} by sex", window, ledger)
    return shares[level, each]
