"""Which projected town each census block lies in."""

import pandas as pd

from countycast.core.ledger import Kind, Ledger

_BALANCE = "99990"


def town_blocks(census_blocks: pd.DataFrame, towns: pd.Index, ledger: Ledger) -> pd.DataFrame:
    """Its county subdivision; where towns are parts of places, its place's part of the county, or else the balance."""
    county, town = census_blocks["town"].str[:5], census_blocks["town"]
    for other in (county + census_blocks["place"].str[2:], county + _BALANCE):
        town = town.where(town.isin(towns), other)
    lost = census_blocks[~town.isin(towns)].groupby("town")["population"].sum()
    ledger.record(Kind.PLACE_LEFT_OUT, lost.index[lost > 0], "blocks of a town that is not projected", lost[lost > 0])
    return census_blocks.assign(geoid=town)[town.isin(towns)]
