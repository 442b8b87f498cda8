"""The places in the files of `town_population`. Only sub-est files have any."""

from collections.abc import Mapping, Sequence

import pandas as pd

from countycast.core.geography import successor
from countycast.core.keys import kept, repeats
from countycast.core.ledger import Ledger
from countycast.files.layout import Source, headers
from countycast.files.opener import open_sheets
from countycast.files.paths import InputFile
from countycast.inputs.roles import connecticut_towns
from countycast.sources import census_towns
from countycast.towns.tables import PLACE_POPULATION


def read_place_parts(
    files: Sequence[InputFile], recodes: Mapping[str, str], states: Sequence[str] | None, towns: pd.DataFrame
) -> pd.DataFrame:
    """`towns` is `town_population`, whose reading has already refused or recorded whatever is amiss in the files."""
    frames = [PLACE_POPULATION.arrow_schema.empty_table().to_pandas()]
    for number, file in enumerate(files, 1):
        for sheet in open_sheets(file.path, file.label):
            found = (candidate for candidate in headers(sheet) if census_towns.PLACE_PARTS.recognises(candidate[2]))
            if header := next(found, None):
                frames.append(
                    census_towns.PLACE_PARTS.read(Source(sheet, *header, file.vintage, states, Ledger())).assign(
                        series=number
                    )
                )
    rows = pd.concat(frames[1:] or frames, ignore_index=True)
    recodes = connecticut_towns(towns) | dict(recodes)
    rows["geoid"] = rows["geoid"].map({code: successor(code, recodes) for code in rows["geoid"].unique()}).astype("str")
    # As with towns, the latest file for a state's county and year stands alone.
    latest = rows.groupby([rows["geoid"].str[:5], "year"])["series"].transform("max")
    rows = kept(rows, (rows["series"] == latest) & rows["geoid"].isin(towns["geoid"].unique()))
    merged = repeats(rows, PLACE_POPULATION.key)
    sums = (
        rows[merged]
        .groupby(PLACE_POPULATION.key, as_index=False)
        .agg({"name": "last", "population": "sum", "series": "last"})
    )
    return pd.concat([kept(rows, ~merged), sums])
