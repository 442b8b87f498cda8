"""What the town methods start from: each covered county's towns, with a whole history."""

from collections.abc import Iterator, Sequence
from typing import NamedTuple

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from countycast.core.allocator import Values, shares_within
from countycast.core.errors import InputError, some
from countycast.core.geography import replaced
from countycast.core.ledger import Kind, Ledger, scaling_kind
from countycast.core.thousands import require_same_scale
from countycast.core.totals import long_form
from countycast.towns.splicing import spliced

_LARGEST_GAP = 0.1  # between a county and the sum of its towns; estimate series differ by less
_FEW_PEOPLE = 200
_LONGEST_LAG = 2  # years


class TownHistory(NamedTuple):
    observed: pd.DataFrame  # [town, year]
    totals: pd.DataFrame  # the projection of the counties that have towns, as [county, year]

    @property
    def county_of(self) -> NDArray[np.intp]:
        return self.totals.index.get_indexer(self.observed.index.str[:5])

    def by_county(self) -> Iterator[tuple[str, pd.Series, pd.DataFrame]]:
        for county, towns in self.observed.groupby(self.observed.index.str[:5]):
            yield county, self.totals.loc[county], towns

    def shared_out(self, later: Values, ledger: Ledger) -> pd.DataFrame:
        """Towns' rows: the observed base year, then each county split by `later`, which is [town, year]."""
        base_year, counties, county_of = self.totals.columns[0], self.totals.index, self.county_of
        base, totals = self.observed[base_year].to_numpy(), self.totals.to_numpy()
        held = np.bincount(county_of, base)
        for n in np.flatnonzero(np.abs(held - totals[:, 0]) > 1e-6).tolist():
            if held[n]:
                ledger.record(
                    scaling_kind(held[n], totals[n, 0]), counties[n], f"{base_year}, towns", held[n], totals[n, 0]
                )
            else:
                ledger.record(Kind.WEIGHTS_FALLBACK, counties[n], f"{base_year}, by equal shares", after=totals[n, 0])
        people = shares_within(np.column_stack([base, later]), county_of) * totals[county_of]
        return long_form([pd.DataFrame(people, self.observed.index, self.totals.columns)], "geoid", "population")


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


def town_history(
    town_population: pd.DataFrame, county_totals: pd.DataFrame, needed: Sequence[int], ledger: Ledger
) -> TownHistory:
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
    observed, totals = observed[observed.index.str[:5].isin(shared)], totals.loc[shared]
    if len(gaps := np.argwhere(observed.isna().to_numpy())):
        raise InputError(
            f"town_population lacks {some(f'town {observed.index[town]} in {years[year]}' for town, year in gaps)}. "
            "Add the rows; if a town's code changed, map the old code under [recode]."
        )
    sums, sizes = observed[base_year].groupby(observed.index.str[:5]).sum(), totals[base_year]
    for county in sums.index[(sums - sizes).abs() > np.maximum(_LARGEST_GAP * sizes, _FEW_PEOPLE)][:1]:
        raise InputError(
            f"town_population: the towns of county {county} add to {sums[county]:,.0f} in {base_year}, but the county "
            f"has {sizes[county]:,.0f}. List all of its towns, with one row for any remainder."
        )
    return TownHistory(observed, totals)


def years_within(town_population: pd.DataFrame, history: Sequence[int]) -> list[int]:
    first, last = history
    return sorted({first, last} | {int(year) for year in town_population["year"].unique() if first < year < last})
