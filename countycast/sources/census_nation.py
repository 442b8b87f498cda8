"""The Census Bureau's national projections (np d1)."""

import re

import pandas as pd

from countycast.errors import InputError
from countycast.sources.layout import Layout, Source, has
from countycast.tables.declaration import OLDEST

_OLDEST_COLUMN = 100


def _read(source: Source) -> pd.DataFrame:
    ages = [int(found[1]) for label in source.header if (found := re.fullmatch(r"pop_(\d+)", label))]
    if absent := sorted(set(range(_OLDEST_COLUMN + 1)) - set(ages)):
        raise InputError(f"{source.name}: the column POP_{absent[0]} is missing. Download the whole file again.")
    cells = source.load(source.header)
    everyone = cells.integer("sex").isin([1, 2])
    for group in ("origin", "race"):
        everyone &= cells.integer(group) == 0
    cells = cells.where(everyone)
    cells.key = {"year": cells.integer("year"), "sex": cells.integer("sex").map({1: "male", 2: "female"})}
    return pd.concat(
        pd.DataFrame(cells.key).assign(
            age_from=age, age_to=OLDEST if age == max(ages) else age, population=cells.count(f"pop_{age}")
        )
        for age in ages
    )


PROJECTION_LAYOUT = Layout("Census np d1", has("sex", "origin", "race", "year", "pop_0"), _read)
