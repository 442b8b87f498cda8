"""Household population, then households."""

from collections.abc import Sequence

import numpy as np
import pandas as pd

from countycast.core.cohorts import ratio
from countycast.core.errors import InputError, some
from countycast.core.ledger import Kind, Ledger

_ADULT = 20  # the first age group wholly of adults
_COUNTS = ["population", "household_population", "households"]


def project_households(
    town_totals: pd.DataFrame,
    households: pd.DataFrame,
    ledger: Ledger,
    household_size: pd.DataFrame | None = None,
    county_cohorts: pd.DataFrame | None = None,
    county_history: pd.DataFrame | None = None,
) -> pd.DataFrame:
    people = town_totals.pivot(index="geoid", columns="year", values="population")
    years = list(people.columns)
    observed = _latest_observed(households, people.index, ledger)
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

    in_households = people.mul(observed["share"], axis=0)
    columns = {"household_population": in_households, "households": in_households / np.maximum(size, 1)}
    return pd.DataFrame({name: wide.stack() for name, wide in columns.items()}).reset_index()


def _latest_observed(households: pd.DataFrame, towns: pd.Index, ledger: Ledger) -> pd.DataFrame:
    """Each town's share in households and its size. A town that had nobody takes its county's."""
    rows = households[households["geoid"].str[:5].isin(towns.str[:5])]
    rows = rows[rows["year"] == rows.groupby(rows["geoid"].str[:5])["year"].transform("max")].set_index("geoid")
    spare = rows.index.difference(towns)
    if len(absent := towns.difference(rows.index)):
        _refuse_other_ground(absent, spare)
        hint = f" It has {some(spare)}, which are no projected town's." if len(spare) else ""
        raise InputError(
            f"households lacks town {some(absent)} in its latest year.{hint} Add the rows; if a town's code changed, "
            "map the old code under [recode]."
        )
    lost = rows.loc[spare, "population"][lambda people: people > 0]
    ledger.record(Kind.PLACE_LEFT_OUT, lost.index, "households of a town that is not projected", lost)

    rows = rows.loc[towns]
    county = rows[_COUNTS].groupby(towns.str[:5]).transform("sum")
    for name, top, bottom in (("share", _COUNTS[1], _COUNTS[0]), ("size", _COUNTS[1], _COUNTS[2])):
        rows[name] = ratio(rows[top], rows[bottom], ratio(county[top], county[bottom], 1))
        empty = rows[bottom] == 0
        ledger.record(Kind.COUNTY_HOUSEHOLDS, towns[empty], name, after=rows.loc[empty, name])
    return rows


def _refuse_other_ground(absent: pd.Index, spare: pd.Index) -> None:
    """Subdivisions are no old codes of parts of places. A county of those has a balance, or census county divisions."""
    balances = absent[absent.str.endswith("99990")].str[:5]
    others = spare[
        spare.str[:5].isin(balances) | (spare.str.fullmatch(r"\d{5}9[0-8]\d{3}") & spare.str[:5].isin(absent.str[:5]))
    ]
    if len(others):
        raise InputError(
            f"households lacks town {some(absent)}. These towns are parts of places and counties' balances, while "
            f"{some(others)} look like county subdivisions, which are other ground. DP-1 cannot serve where towns are "
            "parts of places. Give households as a plain table with the codes of town_population."
        )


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
