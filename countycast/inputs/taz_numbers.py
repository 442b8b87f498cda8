"""TAZ numbers that occur in more than one county."""

import pandas as pd

from countycast.core.declaration import Table
from countycast.core.ledger import Kind, Ledger


def distinct_tazs(frame: pd.DataFrame, table: Table, ledger: Ledger) -> pd.DataFrame:
    """A few TAZs may span a county line. Where most would, the numbers restart in each county, and get its code."""
    if not {"taz", "geoid"} <= set(table.key):
        return frame
    county = frame["geoid"].str[:5]
    pairs = pd.DataFrame({"taz": frame["taz"], "county": county}).drop_duplicates()
    shared = pairs[pairs.duplicated("taz", keep=False)]
    if shared["taz"].nunique() > 1 and len(shared) > len(pairs) / 2:
        ledger.record(Kind.TAZ_RENUMBERED, sorted(pairs["county"].unique()))
        return frame.assign(taz=county + "-" + frame["taz"])
    ledger.record(Kind.TAZ_IN_TWO_COUNTIES, shared["county"], "taz " + shared["taz"])
    return frame
