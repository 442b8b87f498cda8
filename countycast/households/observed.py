"""Each town's observed share of people in households, and its household size."""

import numpy as np
import pandas as pd

from countycast.core.cohorts import ratio
from countycast.core.errors import InputError, some
from countycast.core.ledger import Kind, Ledger
from countycast.households.kinds import HouseholdKind

_COUNTS = ["population", "household_population", "households"]


def latest_observed(
    households: pd.DataFrame | None, town_blocks: pd.DataFrame | None, towns: pd.Index, ledger: Ledger
) -> pd.DataFrame:
    """From `households`, else the town's blocks, which also give `group_quarters`. An empty town takes its county's."""
    found = [] if households is None else [_latest_rows(households, towns)]
    spare = found[0].index.difference(towns) if found else towns[:0]
    absent = towns.difference(found[0].index) if found else towns
    if town_blocks is not None and len(absent):
        found.append(_from_blocks(town_blocks, absent, ledger))
        ledger.describe("Towns' households and group quarters were counted from census blocks.")
        if households is not None:
            ledger.describe("Where the project has its own count of a town's households, that was used instead.")
            ledger.record(HouseholdKind.HOUSEHOLDS_FROM_BLOCKS, found[-1].index, after=found[-1]["households"])
        if len(absent := absent.difference(found[-1].index)):
            raise InputError(
                f"census_blocks has no block in the towns of county {some(absent.str[:5].unique())}. Add its blocks, "
                "or give those towns in households."
            )
    if len(absent):
        _refuse_other_ground(absent, spare)
        hint = f" It has {some(spare)}, which are no projected town's." if len(spare) else ""
        raise InputError(
            f"households lacks town {some(absent)} in its latest year.{hint} Add the rows, or census_blocks; if a "
            "town's code changed, map the old code under [recode]."
        )
    rows = pd.concat(found).reindex(columns=["year", *_COUNTS, "group_quarters"])
    lost = rows.loc[spare, "population"][lambda people: people > 0]
    ledger.record(Kind.PLACE_LEFT_OUT, lost.index, "households of a town that is not projected", lost)

    rows = rows.loc[towns]
    county = rows[_COUNTS].groupby(towns.str[:5]).transform("sum")
    for name, top, bottom in (("share", _COUNTS[1], _COUNTS[0]), ("size", _COUNTS[1], _COUNTS[2])):
        rows[name] = ratio(rows[top], rows[bottom], ratio(county[top], county[bottom], 1))
        empty = rows[bottom] == 0
        ledger.record(Kind.COUNTY_HOUSEHOLDS, towns[empty], name, after=rows.loc[empty, name])
    return rows


def _latest_rows(households: pd.DataFrame, towns: pd.Index) -> pd.DataFrame:
    rows = households[households["geoid"].str[:5].isin(towns.str[:5])]
    return rows[rows["year"] == rows.groupby(rows["geoid"].str[:5])["year"].transform("max")].set_index("geoid")


def _from_blocks(town_blocks: pd.DataFrame, towns: pd.Index, ledger: Ledger) -> pd.DataFrame:
    """Those of the towns whose counties have blocks. Privacy noise mostly cancels, so only sums are mended."""
    years = town_blocks["year"].groupby(town_blocks["geoid"].str[:5]).max()
    towns = towns[towns.str[:5].isin(years.index)]
    blocks = town_blocks[town_blocks["geoid"].isin(towns)]
    unknown = blocks["geoid"][blocks["group_quarters"].isna() & (blocks["population"] > 0)]
    ledger.record(HouseholdKind.NO_GROUP_QUARTERS, unknown.str[:5].unique())
    rows = blocks.groupby("geoid")[["population", "group_quarters", "households"]].sum().reindex(towns, fill_value=0)

    def cap(name: str, most: pd.Series) -> None:
        over = rows[name] > most
        ledger.record(HouseholdKind.BLOCK_NOISE, towns[over], name, rows[name][over], most[over])
        rows[name] = np.minimum(rows[name], most)

    cap("group_quarters", rows["population"])
    rows["household_population"] = rows["population"] - rows["group_quarters"]
    cap("households", rows["household_population"])
    return rows.assign(year=years[towns.str[:5]].to_numpy())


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
            "parts of places. Add census_blocks, or give households as a plain table with the "
            "codes of town_population."
        )
