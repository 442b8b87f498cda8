"""Incorporated places, which cross the lines of townships and counties. Each is the sum of its parts in towns."""

from collections.abc import Sequence

import pandas as pd

from countycast.core.allocator import shares_within
from countycast.core.ledger import Kind, Ledger
from countycast.towns.constants import TOWNS_FITTED
from countycast.towns.damped_share import damped_sizes, yearly_change
from countycast.towns.splicing import spliced

OUTSIDE = ""  # the place of a town's part that is in none


def town_parts(
    towns: pd.DataFrame,
    town_population: pd.DataFrame,
    place_population: pd.DataFrame,
    history: Sequence[int],
    ledger: Ledger,
) -> pd.DataFrame:
    """Each town's projection, split among its places and the rest of it by their damped shares."""
    totals = towns.pivot(index="geoid", columns="year", values="population")
    base_year, (first, last) = totals.columns[0], history
    parts = _observed(totals.index, town_population, place_population, first, max(last, base_year), base_year, ledger)
    town_of = totals.index.get_indexer(parts.index.get_level_values("geoid"))
    base, years = parts[base_year].to_numpy(), [year for year in parts if year <= last]
    change = yearly_change(shares_within(parts[years].fillna(0).to_numpy(), town_of), years)
    change[parts[years].isna().any(axis=1).to_numpy()] = 0
    sizes = damped_sizes(base, change, last - first, totals.columns.to_numpy() - base_year, TOWNS_FITTED)
    if len(parts) > len(totals):
        ledger.describe(
            "A city is the sum of its parts in towns. Each part's share of its town follows a fading trend."
        )
    people = pd.DataFrame(shares_within(sizes, town_of) * totals.to_numpy()[town_of], parts.index, totals.columns)
    return people.stack().reset_index(name="population")


def _observed(
    towns: pd.Index,
    town_population: pd.DataFrame,
    place_population: pd.DataFrame,
    first: int,
    last: int,
    base_year: int,
    ledger: Ledger,
) -> pd.DataFrame:
    """People as [(town, place), year]. A town without places is one part."""
    inside = place_population[place_population["year"].between(first, last)]
    current = inside[inside["year"] == base_year]
    cut = current["place"][~current["geoid"].isin(towns) & (current["population"] > 0)]
    ledger.record(
        Kind.PLACE_LEFT_OUT,
        cut[cut.isin(current["place"][current["geoid"].isin(towns)])].unique(),
        "a place partly outside the projected towns",
    )
    if len(place_population) and current.empty:
        ledger.record(Kind.PLACE_LEFT_OUT, cell=f"every place, for want of estimates for {base_year}")
    current = current[current["geoid"].isin(towns) & ~current["place"].isin(cut)]
    inside = inside.merge(current[["geoid", "place"]])

    whole = town_population[
        town_population["geoid"].isin(current["geoid"]) & town_population["year"].between(first, last)
    ]
    rest = whole.join(inside.groupby(["geoid", "year"])["population"].sum().rename("placed"), on=["geoid", "year"])
    rest = rest.assign(place=OUTSIDE, population=(rest["population"] - rest["placed"]).clip(lower=0))
    rows = pd.concat([inside, rest.dropna(subset="population")])
    # A town's code is ten digits, so the two codes can be joined and parted again.
    joined = (
        spliced(rows.assign(geoid=rows["geoid"] + rows["place"]), first, last, base_year, Ledger())
        if len(rows)
        else pd.DataFrame(columns=[base_year], index=towns[:0], dtype=float)
    )
    joined = joined[(joined[base_year] > 0) | (joined.index.str.len() > 10)]
    alone = towns.difference(joined.index.str[:10])
    joined = pd.concat([joined, pd.DataFrame(1.0, alone, joined.columns)]).sort_index()
    return joined.set_axis(
        pd.MultiIndex.from_arrays([joined.index.str[:10], joined.index.str[10:]], names=["geoid", "place"])
    )


def in_places(parts: pd.DataFrame) -> pd.DataFrame:
    return parts[parts["place"] != OUTSIDE]


def place_names(place_population: pd.DataFrame) -> pd.DataFrame:
    return place_population.assign(geoid=place_population["place"])
