"""Local review: holding towns and cities to a build-out or an agreed figure, within their county's total."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from countycast.core.allocator import Values, shares_within
from countycast.core.errors import InputError, some
from countycast.core.ledger import Kind, Ledger

_ROUNDS = 20_000
_SEED = 1e-9  # people, so that an emptied town can be raised to its floor


class Bounds(NamedTuple):
    """By year."""

    low: Values
    high: Values


def bounds_of(rows: pd.DataFrame, path: pd.Series, steps: Sequence[int]) -> Bounds:
    """One town's or place's limits in every year, given its projection without them. The base year has none."""
    years, base = path.index.to_numpy(), path.iloc[0]
    rows = rows[rows["low"].isna() | (rows["year"] > years[0])].sort_values("year")
    low, high = np.zeros(len(years)), np.full(len(years), np.inf)
    agreed, ranges = rows[rows["low"] == rows["high"]], rows[rows["low"] != rows["high"]]
    # A limit that the base year breaks is reached in a straight line.
    if len(floors := ranges.dropna(subset="low")):
        low = np.interp(years, [years[0], *floors["year"]], [min(base, floors["low"].iloc[0]), *floors["low"]])
    if len(caps := ranges.dropna(subset="high")):
        at = np.maximum(caps["year"], years[0] + 1)
        high = np.interp(years, [years[0], *at], [max(base, caps["high"].iloc[0]), *caps["high"]])
    if len(agreed):
        # The gap to the projection opens evenly, and then stays. A year between steps does not move the steps.
        projected = np.interp(agreed["year"], steps, path[list(steps)])
        factor = np.interp(years, [years[0], *agreed["year"]], [1, *(agreed["low"] / np.maximum(projected, _SEED))])
        fixed = (factor * np.maximum(np.interp(years, steps, path[list(steps)]), _SEED)).clip(low, high)
        low = high = np.where(np.isin(years, agreed["year"]), np.interp(years, agreed["year"], agreed["low"]), fixed)
    return Bounds(np.append(0, low[1:]), np.append(np.inf, high[1:]))


def within_limits(parts: pd.DataFrame, town_limits: pd.DataFrame, steps: Sequence[int], ledger: Ledger) -> pd.DataFrame:
    """`town_parts`, with each limited town or place at its bound, and the rest of its counties sharing what is left."""
    wide = parts.pivot(index=["geoid", "place"], columns="year", values="population")
    towns, places = (wide.index.get_level_values(name) for name in ("geoid", "place"))
    _require_usable(town_limits, {*towns, *places}, wide.columns[0], ledger)
    members = {code: np.asarray((towns == code) | (places == code)) for code in town_limits["geoid"].unique()}
    bounds = {code: bounds_of(rows, wide[members[code]].sum(), steps) for code, rows in town_limits.groupby("geoid")}
    touched = towns.str[:5].isin(towns[np.any(list(members.values()), axis=0)].str[:5])
    members = {code: inside[touched] for code, inside in members.items()}
    before = wide[touched].to_numpy()
    after = _scaled(before, pd.factorize(towns[touched].str[:5])[0], members, bounds, wide.columns)

    years = wide.columns.astype(str)
    for code, inside in members.items():
        was, now = before[inside].sum(axis=0), after[inside].sum(axis=0)
        held = ~np.isclose(was, now) & (np.isclose(now, bounds[code].low) | np.isclose(now, bounds[code].high))
        ledger.record(Kind.LIMITED, code, years[held], was[held], now[held])
    free = ~np.any(list(members.values()), axis=0)
    was, now = (
        pd.DataFrame(values[free]).groupby(towns[touched][free].str[:5].to_numpy()).sum() for values in (before, after)
    )
    county, year = np.nonzero(~np.isclose(was, now))
    ledger.record(
        Kind.TOOK_UP_LIMIT, was.index[county], years[year], was.to_numpy()[county, year], now.to_numpy()[county, year]
    )
    if not np.allclose(before, after):
        ledger.describe(
            "Some towns or cities are held to local limits, and the rest of their counties take up the difference."
        )
    wide.loc[touched] = np.column_stack([before[:, 0], after[:, 1:]])
    return wide.stack().reset_index(name="population")


def _scaled(
    before: Values,
    county_of: NDArray[np.intp],
    members: dict[str, NDArray[np.bool_]],
    bounds: dict[str, Bounds],
    years: pd.Index,
) -> Values:
    """Proportional fitting. Each limit's factor is undone before it is applied again, so that one can be let go."""
    totals = pd.DataFrame(before).groupby(county_of).transform("sum").to_numpy()
    people, factors = np.maximum(before, _SEED), dict.fromkeys(members, np.ones(len(years)))
    for _ in range(_ROUNDS):
        gaps = {}
        for code, inside in members.items():
            now = people[inside].sum(axis=0)
            wanted = np.maximum((now / factors[code]).clip(*bounds[code]), _SEED)
            people[inside] *= wanted / now
            factors[code], gaps[code] = (factors[code] * wanted / now).clip(1e-100, 1e100), np.abs(wanted - now)
        fitted = np.maximum(shares_within(people, county_of) * totals, _SEED**2)
        if max(np.abs(fitted - people).max(), *(gap.max() for gap in gaps.values())) < 1e-7:
            return fitted
        people = fitted
    unmet = [code for code, gap in gaps.items() if gap.max() >= 1e-7]
    year = years[max(gaps.values(), key=np.max).argmax()]
    raise InputError(
        f"town_limits: the limits of {some(unmet)} cannot all be met in {year}. They contradict one another, or "
        "leave no town to take up the rest of the county. Loosen one, or give other county_totals."
    )


def _require_usable(town_limits: pd.DataFrame, known: set[str], base_year: int, ledger: Ledger) -> None:
    for faulty, problem in (
        (~town_limits["geoid"].isin(known), "is not a projected town or place. Correct its code, or use [recode]"),
        (town_limits["low"].isna() & town_limits["high"].isna(), "has neither low nor high. Give one, or both"),
        (town_limits["low"] > town_limits["high"], "has a low above its high. Correct one"),
    ):
        for row in town_limits[faulty].head(1).itertuples():
            raise InputError(f"town_limits: {row.geoid}, {row.year}, {problem}.")
    past = town_limits[town_limits["low"].notna() & (town_limits["year"] <= base_year)]
    ledger.record(Kind.LIMIT_PASSED, past["geoid"], past["year"].astype(str))


def clip_intervals(rows: pd.DataFrame, town_limits: pd.DataFrame | None, steps: Sequence[int]) -> pd.DataFrame:
    """An interval stops at a build-out or floor, and an agreed figure has none in its year."""
    if town_limits is None or "low" not in rows:
        return rows
    rows = rows.copy()
    for code, limits in town_limits[town_limits["geoid"].isin(rows["geoid"])].groupby("geoid"):
        own, agreed = rows[rows["geoid"] == code], limits["low"] == limits["high"]
        people = own["population"]
        low, high = bounds_of(limits[~agreed], own.set_index("year")["population"], steps)
        certain = own["year"].isin(limits["year"][agreed])
        rows.loc[own.index, "low"] = own["low"].clip(np.minimum(low, people)).mask(certain, people)
        rows.loc[own.index, "high"] = own["high"].clip(upper=np.maximum(high, people)).mask(certain, people)
    return rows
