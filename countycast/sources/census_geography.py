"""What tables from data.census.gov, the Census API and FactFinder share: their labels and place codes."""

import re
from collections.abc import Iterable
from itertools import chain

from countycast.core.errors import InputError
from countycast.core.geography import NATION
from countycast.files.cells import Cells, clean
from countycast.files.layout import Source
from countycast.files.opener import Row

_IDS = ("geo_id", "geo.id", "geoid", "ucgid")
_PARTS = {"state": 2, "county": 3, "county_subdivision": 5, "tract": 6}
_OTHER_PLACES = ("place", "block_group", "congressional_district", "zip_code_tabulation_area")
# The nation, states, counties, towns and tracts. Other levels reuse the same digits for other places.
_WHOLE_PLACE = re.compile(r"(?:010|040|050|060|140)0000US(\d*)")


def label_row(source: Source) -> tuple[dict[str, str], Iterable[Row]]:
    """Each column's label, if a second header row has them, and the rows below."""
    rows = source.rows()
    first = next(rows, None)
    if first and any(clean(cell) in ("Id", "id", "Geography", "Geographic Area Name") for cell in first[1]):
        return dict(zip(source.header, map(clean, first[1]), strict=False)), rows
    return {}, chain([first] if first else [], rows)


def census_places(source: Source, columns: Iterable[str], rows: Iterable[Row]) -> Cells:
    """The named columns, for the rows of places that have a geoid."""
    id_column = next((name for name in _IDS if name in source.header), None)
    if id_column:
        at = source.header.index(id_column)
        rows = (row for row in source.data_rows(rows) if _is_wanted(clean(row[1][at])))
        cells = source.load([id_column, *columns], rows)
        cells = cells.where(cells.each(id_column, _is_wanted, bool))
        cells.key = {"geoid": cells.each(id_column, lambda text: text.split("US")[-1] or NATION, "str")}
        cells.require(cells.text(id_column).str.contains("US"), id_column, "is not an id such as 0500000US23031.")
    elif "state" in source.header and not set(_OTHER_PLACES) & set(source.header):
        cells = source.load([*_PARTS, *columns], rows)
        codes = [cells.code(name, digits, any_length=True) for name, digits in _PARTS.items() if name in cells]
        cells.key = {"geoid": sum(codes[1:], codes[0])}
    else:
        raise InputError(f"{source.name}: no column identifies its places. Download it again with GEO_ID.")
    return cells


def _is_wanted(geo_id: str) -> bool:
    """Malformed ids are kept too, so that they are reported."""
    return "US" not in geo_id or _WHOLE_PLACE.fullmatch(geo_id) is not None
