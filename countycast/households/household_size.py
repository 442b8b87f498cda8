"""Household population, then households."""

from collections.abc import Sequence

import numpy as np
import pandas as pd

from countycast.core.cohorts import ratio
from countycast.core.errors import InputError, some
from countycast.core.ledger import Kind, Ledger
from countycast.households.observed import latest_observed

_ADULT = 20  # the first age group wholly of adults


def project_households(
    town_totals: pd.DataFrame,
    households: pd.DataFrame | None,
    ledger: Ledger,
    household_size: pd.DataFrame | None = None,
    county_cohorts: pd.DataFrame | None = None,
    county_history: pd.DataFrame | None = None,
    town_blocks: pd.DataFrame | None = None,
) -> pd.DataFrame:
    people = town_totals.pivot(index="geoid", columns="year", values="population")
    years = list(people.columns)
    observed = latest_observed(households, town_blocks, people.index, ledger)
    assumed = _assumed_sizes(household_size, people.index)
    adults = _adult_shares(county_cohorts, county_history)

    ledger.describe("Households are the people who live outside group quarters, divided by household size.")
    sizes = []
    for town, year, size in zip(people.index, observed["year"], observed["size"], strict=True):
        if town in assumed:
            ledger.describe("Where the project assumes a household size, that is used.")
            sizes.append(_interpolate(assumed[town], year, size, years))
            if abs((stated := _interpolate(assumed[town], year, size, [year])[0]) - size) > 1e-9:
                ledger.record(Kind.SIZE_REPLACED, town, str(year), size, stated)
            continue
        if household_size is not None:
            ledger.record(Kind.SIZE_NOT_GIVEN, town, before=size)
        share = adults.get(town[:5])
        if share is None:
            ledger.describe("Without county ages or an assumed size, household size stays as it was observed.")
            sizes.append(np.full(len(years), size))
        else:  # households per adult stay as they were observed
            ledger.describe("Without an assumed size, household size moves with the county's share of adults.")
            sizes.append(size * ratio(share.get(year, share[years[0]]), share[years].to_numpy(), 1))
    size = np.array(sizes)
    row, column = np.nonzero(size < 1)
    ledger.record(Kind.SIZE_FLOORED, people.index[row], np.array(years, str)[column], size[row, column], 1)

    in_households = _household_population(people, observed, ledger)
    columns = {"household_population": in_households, "households": in_households / np.maximum(size, 1)}
    return pd.DataFrame({name: wide.stack() for name, wide in columns.items()}).reset_index()


def _household_population(people: pd.DataFrame, observed: pd.DataFrame, ledger: Ledger) -> pd.DataFrame:
    """A prison does not grow with its town. In a town that shrinks, nothing tells who left, so the share stays."""
    by_share = people.mul(observed["share"], axis=0)
    if (observed["group_quarters"] > 0).any():
        ledger.describe("Group quarters counted in blocks do not grow, and shrink only in step with their town.")
    beyond = people.sub(observed["group_quarters"], axis=0)
    return by_share.mask(beyond > by_share, beyond)


def _assumed_sizes(household_size: pd.DataFrame | None, towns: pd.Index) -> dict[str, pd.Series]:
    if household_size is None:
        return {}
    series = {
        geoid: rows.set_index("year")["household_size"].sort_index() for geoid, rows in household_size.groupby("geoid")
    }
    counties = set(towns.str[:5])
    if unknown := [geoid for geoid in series if len(geoid) == 10 and geoid[:5] in counties and geoid not in towns]:
        raise InputError(f"household_size: {some(unknown)} is not a projected town. Correct it, or use [recode].")
    # Later entries win, so a town's own rows beat its county's and state's.
    return {town: series[town[:digits]] for digits in (2, 5, 10) for town in towns if town[:digits] in series}


def _interpolate(assumed: pd.Series, year: int, size: float, years: Sequence[int]) -> np.ndarray:
    """From the observed size through the assumed ones, and level after the last."""
    if year < assumed.index[0]:
        assumed = pd.concat([pd.Series({year: size}), assumed])
    return np.interp(years, assumed.index, assumed)


def _adult_shares(county_cohorts: pd.DataFrame | None, county_history: pd.DataFrame | None) -> dict[str, pd.Series]:
    """Each county's share of adults by year: observed before the base year, then projected."""
    if county_cohorts is None:
        return {}
    past = None if county_history is None else county_history[county_history["year"] < county_cohorts["year"].min()]
    cohorts = pd.concat([past, county_cohorts])
    sums = cohorts.assign(adults=cohorts["population"].where(cohorts["age"] >= _ADULT, 0))
    sums = sums.groupby(["geoid", "year"])[["adults", "population"]].sum()
    share = (sums["adults"] / sums["population"]).fillna(1)
    return {county: years.droplevel("geoid") for county, years in share.groupby("geoid")}
