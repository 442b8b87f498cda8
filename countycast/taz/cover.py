"""How much of each town its zones cover. They keep that share of it, so that the rest is not pushed into them."""

import pandas as pd

from countycast.core.ledger import Ledger
from countycast.taz.kinds import TazKind
from countycast.taz.zones import with_zones


def taz_cover(town_blocks: pd.DataFrame, taz_blocks: pd.DataFrame, ledger: Ledger) -> pd.DataFrame:
    blocks = with_zones(town_blocks, taz_blocks)
    at_home = (blocks["population"] - blocks["group_quarters"].fillna(0)).clip(lower=0)
    counts = blocks[["population", "households", "group_quarters", "acres"]].assign(
        household_population=at_home, blocks=1
    )
    zoned = blocks["taz"].notna()
    inside = counts[zoned].groupby(blocks["geoid"][zoned]).sum()
    whole = counts.groupby(blocks["geoid"]).sum().loc[inside.index]
    cover = inside / whole
    # Where a town has none of one thing, the nearest thing that it has serves.
    cover["acres"] = cover["acres"].fillna(cover["blocks"])
    cover["households"] = cover["households"].fillna(cover["population"]).fillna(cover["acres"])
    cover["household_population"] = cover["household_population"].fillna(cover["households"])
    cover["group_quarters"] = cover["group_quarters"].fillna(cover["household_population"])
    cover["in_households"] = (whole["household_population"] / whole["population"]).fillna(1)
    for name in ("households", "household_population", "group_quarters"):
        partly = cover[name][cover[name] < 1]
        ledger.record(TazKind.TOWN_PARTLY_ZONED, partly.index, name, after=partly)
        if len(partly):
            ledger.describe("Zones that cover part of a town keep the share of it that their blocks had.")
    return cover.clip(upper=1).reset_index()


def covered(towns: pd.DataFrame, value: str, cover: pd.DataFrame | None, share: str | None = None) -> pd.Series:
    """The part of each row's value that falls to the zones."""
    if cover is None:
        return towns[value]
    key = [name for name in ("geoid", "sector") if name in cover]
    return towns[value] * towns[key].merge(cover, how="left")[share or value].fillna(1).to_numpy()
