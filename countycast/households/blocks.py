"""Which projected town each census block lies in."""

from collections.abc import Mapping

import numpy as np
import pandas as pd
import shapely

from countycast.core.errors import InputError, some
from countycast.core.geography import connecticut_recodes, successor
from countycast.core.ledger import Adjustment, Kind, Ledger
from countycast.households.kinds import HouseholdKind

_BALANCE, _WATER = "99990", "00000"
_FEW_PEOPLE = 500
_SAME_SIZE = 0.2  # how far a town may be from its census count and still be taken for the same one


def town_blocks(
    census_blocks: pd.DataFrame, people: pd.Series, ledger: Ledger, recodes: Mapping[str, str], whole_counties: bool
) -> pd.DataFrame:
    """`people` is each projected town's population, where known.

    With `whole_counties` the towns cover their counties, so a code that is not among them is of a town that has gone.
    Otherwise it may only be outside the forecast.
    """
    towns = people.index
    blocks = census_blocks.assign(town=recoded(census_blocks["town"], connecticut_recodes(towns)))
    town = _by_code(blocks, towns, recodes, ledger)
    if whole_counties:  # a county of one town needs no code to match
        only = towns[~towns.str[:5].duplicated(keep=False)]
        town = town.str[:5].map(dict(zip(only.str[:5], only, strict=True))).astype("str").fillna(town)
    town = _pair_new_codes(blocks, town, people, ledger)

    water = town.str.endswith(_WATER) & ~town.isin(towns)
    gone = ~town.isin(towns) & ~water & town.str[:5].isin(towns.str[:5]) & whole_counties
    town = _nearest(blocks, town, water | gone)
    peopled = gone & (blocks["population"].groupby(blocks["town"]).transform("sum") > 0)
    placed = town.isin(towns)
    _record(HouseholdKind.TOWN_DISSOLVED, blocks, town, placed & peopled, ledger)
    _record(HouseholdKind.BLOCKS_TO_NEAREST, blocks, town, placed & (water | gone) & ~peopled, ledger)

    if not placed.any():
        raise InputError(
            f"census_blocks: none lies in a projected town. Its towns are {some(blocks['town'].unique())}, and the "
            f"project's are {some(towns)}. Give this state's blocks, or map the codes under [recode]."
        )
    _record_left_out(blocks["population"][~placed].groupby(town[~placed]).sum(), towns, ledger)
    _record_misfits(blocks["population"][placed].groupby(town[placed]).sum(), people, ledger)
    return blocks.assign(geoid=town)[placed]


def recoded(codes: pd.Series, recodes: Mapping[str, str]) -> pd.Series:
    return codes.map({code: successor(code, recodes) for code in codes.dropna().unique()}).astype("str")


def _by_code(blocks: pd.DataFrame, towns: pd.Index, recodes: Mapping[str, str], ledger: Ledger) -> pd.Series:
    """Its subdivision, else its place's part of the county, else the county's balance, else the code that it had."""
    subdivision, county = blocks["town"], blocks["town"].str[:5]
    part = recoded(county + blocks["place"].str[2:], recodes)
    known = subdivision.isin(towns)
    # A village that has left its township keeps its code, and is then a town that no block names as its subdivision.
    by_place = part.isin(towns) & ~(known & part.isin(subdivision.unique()))
    _record(HouseholdKind.TOWN_FROM_PLACE, blocks, part, by_place & known, ledger)
    balance = county + _BALANCE
    return subdivision.mask(~known & balance.isin(towns), balance).mask(by_place, part)


def _pair_new_codes(blocks: pd.DataFrame, town: pd.Series, people: pd.Series, ledger: Ledger) -> pd.Series:
    """A town that becomes a city gets a new code. It is known by its size, if only one vanished code has that."""
    counted = blocks["population"].groupby(town).sum()
    old, new = counted.drop(people.index, errors="ignore"), people.drop(counted.index, errors="ignore")
    fits = pd.DataFrame(
        [
            (was, now)
            for now, size in new[new > 0].items()
            for was in old.index[old.index.str.startswith(str(now)[:5]) & ((old - size).abs() <= _SAME_SIZE * size)]
        ],
        columns=["was", "now"],
    )
    pairs = fits[~fits["was"].duplicated(keep=False) & ~fits["now"].duplicated(keep=False)].set_index("was")["now"]
    paired = recoded(town, pairs.to_dict())
    _record(HouseholdKind.TOWN_PAIRED, blocks, paired, paired != town, ledger)
    return paired


def _nearest(blocks: pd.DataFrame, town: pd.Series, adrift: pd.Series) -> pd.Series:
    """Each block that is adrift takes the town of the nearest other in its county."""
    town, loose = town.copy(), adrift.to_numpy()
    for rows in blocks.groupby(blocks["block"].str[:5]).indices.values():
        moving, fixed = rows[loose[rows]], rows[~loose[rows]]
        if len(moving) and len(fixed):
            shrink = np.cos(np.radians(blocks["latitude"].iloc[rows].mean()))
            anchors, points = (
                shapely.points(blocks["longitude"].iloc[these] * shrink, blocks["latitude"].iloc[these])
                for these in (fixed, moving)
            )
            town.iloc[moving] = town.iloc[fixed[shapely.STRtree(anchors).nearest(points)]].to_numpy()
    return town


def _record(kind: Adjustment, blocks: pd.DataFrame, town: pd.Series, moved: pd.Series, ledger: Ledger) -> None:
    people = blocks["population"][moved].groupby([town[moved], "was " + blocks["town"][moved]]).sum()
    ledger.record(kind, people.index.get_level_values(0), people.index.get_level_values(1), after=people)


def _record_misfits(counted: pd.Series, people: pd.Series, ledger: Ledger) -> None:
    bare = people.index[people.index.str[:5].isin(counted.index.str[:5]) & (people != 0)].difference(counted.index)
    ledger.record(HouseholdKind.TOWN_WITHOUT_BLOCKS, bare)
    now = people[counted.index]
    far = (counted - now).abs() > np.minimum(counted, now).clip(lower=_FEW_PEOPLE)
    ledger.record(HouseholdKind.BLOCKS_UNLIKE_TOWN, counted.index[far], before=counted[far], after=now[far])


def _record_left_out(people: pd.Series, towns: pd.Index, ledger: Ledger) -> None:
    near = people.index.str[:5].isin(towns.str[:5])
    lost = people[near & (people > 0)]
    ledger.record(Kind.PLACE_LEFT_OUT, lost.index, "blocks of a town that is not projected", lost)
    elsewhere = people[~near].groupby(lambda town: town[:5]).sum()
    ledger.record(HouseholdKind.COUNTY_NOT_PROJECTED, elsewhere.index, before=elsewhere)
