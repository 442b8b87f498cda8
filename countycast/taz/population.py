"""The residents of TAZs: in households, which move with the zones' households, and in group quarters, which stay."""

import numpy as np
import pandas as pd

from countycast.core.allocator import Values, shares_within
from countycast.core.cohorts import ratio
from countycast.core.ledger import Kind, Ledger
from countycast.taz.cover import covered
from countycast.taz.kinds import TazKind

_TOWN_YEAR = ["geoid", "year"]


def zoned_residents(
    town_totals: pd.DataFrame, town_households: pd.DataFrame | None, cover: pd.DataFrame | None, ledger: Ledger
) -> pd.DataFrame:
    """Each town's household population and group quarters, as far as its zones cover it."""
    towns = town_totals[[*_TOWN_YEAR, "population"]]
    if town_households is None:
        towns = towns.assign(household_population=np.nan)
    else:
        towns = towns.merge(town_households[[*_TOWN_YEAR, "household_population"]], how="left")
    stated, people = towns["household_population"], towns["population"]
    ledger.record(TazKind.QUARTERS_UNKNOWN, towns["geoid"][stated.isna()].unique())
    over = towns[stated > people + 1e-6]
    ledger.record(
        TazKind.QUARTERS_FLOORED, over["geoid"], over["year"].astype(str), stated[over.index], over["population"]
    )
    at_home = stated.clip(upper=people).fillna(covered(towns, "population", cover, "in_households"))
    towns = towns.assign(household_population=at_home, group_quarters=people - at_home)
    return towns[_TOWN_YEAR].assign(
        **{name: covered(towns, name, cover) for name in ("household_population", "group_quarters")}
    )


def taz_population(
    taz_households: pd.DataFrame,
    town_totals: pd.DataFrame,
    town_households: pd.DataFrame | None,
    census: pd.DataFrame | None,
    cover: pd.DataFrame | None,
    ledger: Ledger,
) -> pd.DataFrame:
    absent = ~taz_households["geoid"].isin(town_totals["geoid"].unique())
    ledger.record(Kind.PLACE_LEFT_OUT, taz_households["geoid"][absent].unique(), "TAZs without town population")
    zoned = town_totals[town_totals["geoid"].isin(taz_households["geoid"].unique())]
    rows = taz_households.merge(zoned_residents(zoned, town_households, cover, ledger), on=_TOWN_YEAR)
    town = rows.groupby(_TOWN_YEAR).ngroup().to_numpy()
    households, at_home, in_quarters = (
        rows[name].to_numpy() for name in ("households", "household_population", "group_quarters")
    )
    if census is None:
        ledger.describe("Without census blocks, all of a town's residents go to its TAZs by their households.")
        share, quarters = shares_within(households, town), np.zeros(len(rows))
    else:
        seen = rows[["taz", "geoid"]].merge(census, how="left").fillna(0)
        quarters = seen["group_quarters"].to_numpy()
        share = _by_observed_sizes(households, at_home, seen, town)
        small = census[census["population"] - census["group_quarters"].fillna(0) < census["households"]]
        sizes = (small["population"] - small["group_quarters"].fillna(0)) / small["households"]
        ledger.record(Kind.SIZE_FLOORED, small["geoid"], "taz " + small["taz"], sizes, 1)
        ledger.describe("People in households go to TAZs by their households, at the sizes that their blocks had.")
        if quarters.any():
            ledger.describe("People in group quarters stay in the TAZs where the census counted them.")
    located = _sum_within(quarters, town) > 0
    ledger.record(TazKind.QUARTERS_SPREAD, rows["geoid"][~located & (in_quarters > 1e-6)].unique())
    return rows.assign(
        household_population=at_home * share,
        group_quarters=in_quarters * np.where(located, shares_within(quarters, town), share),
    )


def _sum_within(values: Values, town: np.ndarray) -> Values:
    return np.bincount(town, values)[town].astype(float)


def _by_observed_sizes(households: Values, at_home: Values, seen: pd.DataFrame, town: np.ndarray) -> Values:
    """Each row's share of its town's household population.

    Households beyond the town's pace of growth take the town's size, since a few homes say little about an estate.
    """
    counted = seen["households"].to_numpy()
    people = np.maximum((seen["population"] - seen["group_quarters"]).to_numpy(), counted)
    all_counted, all_households = _sum_within(counted, town), _sum_within(households, town)
    pace = ratio(all_households, all_counted, 1)
    at_pace = np.minimum(households, counted * pace)
    size = ratio(_sum_within(people, town), all_counted, 1)
    expected = people * ratio(at_pace, counted, pace) + (households - at_pace) * size
    # Each household has one member before the others are shared out, so that no size falls below 1.
    others = np.maximum(expected - households, 0)
    others = np.where(_sum_within(others, town) > 1e-9, others, households)
    return shares_within(households + np.maximum(at_home - all_households, 0) * shares_within(others, town), town)
