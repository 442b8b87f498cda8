"""What both town methods start from: each covered county's towns, with a whole history."""

from collections.abc import Iterator, Sequence
from typing import NamedTuple

import pandas as pd

from countycast.core.errors import InputError, some
from countycast.core.geography import replaced
from countycast.core.ledger import Kind, Ledger
from countycast.core.thousands import require_same_scale
from countycast.towns.splicing import spliced

_LARGEST_GAP = 0.1  # between a county and the sum of its towns; estimate series differ by less
_FEW_PEOPLE = 200
_LONGEST_LAG = 2  # years


class CountyTowns(NamedTuple):
    geoid: str
    totals: pd.Series  # the county's projection, by year
    observed: pd.DataFrame  # [town, year]


def caught_up(
    town_population: pd.DataFrame, base_year: int, history: Sequence[int], ledger: Ledger
) -> tuple[pd.DataFrame, list[int]]:
    """The agencies publish towns and counties at different times. The window ends with the towns' own last year."""
    latest = int(town_population["year"].max())
    if not 0 < base_year - latest <= _LONGEST_LAG:
        return town_population, list(history)
    ledger.record(Kind.TOWNS_OF_OTHER_YEAR, cell=str(latest))
    carried = town_population[town_population["year"] == latest].assign(year=base_year)
    return pd.concat([town_population, carried], ignore_index=True), [year - base_year + latest for year in history]


def towns_by_county(
    town_population: pd.DataFrame, county_totals: pd.DataFrame, needed: Sequence[int], ledger: Ledger
) -> Iterator[CountyTowns]:
    """`needed` are the years that every town must have, besides the base year."""
    totals = county_totals.pivot(index="geoid", columns="year", values="population")
    base_year = totals.columns[0]
    years = sorted({*needed, base_year})
    have = sorted(town_population["year"].unique())
    if absent := [year for year in years if year not in have]:
        raise InputError(
            f"town_population has no rows for {some(absent)}; it has {some(have, 40)}. "
            "Change base_year or [towns] history."
        )
    observed = spliced(town_population, years[0], years[-1], base_year, ledger)
    observed = observed[years].dropna(how="all")
    counties = observed.index.str[:5].unique()
    if not counties.isin(totals.index).any():
        raise InputError(
            "no town in town_population lies in a projected county. A town's code starts with its county's."
            + " Connecticut's towns are under its old counties in one, and its planning regions in the other."
            * bool(replaced(counties, totals.index) or replaced(totals.index, counties))
        )
    ledger.record(Kind.PLACE_LEFT_OUT, totals.index.difference(counties), "county without towns")
    ledger.record(Kind.PLACE_LEFT_OUT, counties.difference(totals.index), "towns of a county that is not projected")

    shared = counties.intersection(totals.index)
    held = observed.loc[observed.index.str[:5].isin(shared), base_year].sum()
    if len(observed) > len(counties):  # one town alone may be a sliver of its county
        require_same_scale("town_population", held, "county_totals", totals.loc[shared, base_year].sum())
    for county, towns in observed.groupby(observed.index.str[:5]):
        if county not in totals.index:
            continue
        if (gaps := towns.isna().stack()).any():
            raise InputError(
                f"town_population lacks {some(f'town {town} in {year}' for town, year in gaps.index[gaps])}. "
                "Add the rows; if a town's code changed, map the old code under [recode]."
            )
        held, total = towns[base_year].sum(), totals.loc[county, base_year]
        if abs(held - total) > max(_LARGEST_GAP * total, _FEW_PEOPLE):
            raise InputError(
                f"town_population: the towns of county {county} add to {held:,.0f} in {base_year}, but the county has "
                f"{total:,.0f}. List all of its towns, with one row for any remainder."
            )
        yield CountyTowns(county, totals.loc[county], towns)
