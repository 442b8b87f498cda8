"""What tables from data.census.gov, the Census API and FactFinder share: their labels and place codes."""

import re
from collections.abc import Iterable
from itertools import chain

import pandas as pd

from countycast.core.errors import InputError
from countycast.core.geography import NATION
from countycast.core.ledger import Kind
from countycast.files.cells import Cells, clean
from countycast.files.layout import Source
from countycast.files.opener import Row

_IDS = ("geo_id", "#geo_id", "geo.id", "geoid", "ucgid")
_PARTS = {"state": 2, "county": 3, "county_subdivision": 5, "tract": 6}
# The nation, states, counties, towns and tracts. Other levels reuse the same digits for other places.
_LEVELS = ("010", "040", "050", "060", "140")
# After the level come a variant and a component, such as 43 for the rural part. Zeros mean the whole place.
_LONG_ID = re.compile(rf"(?:{'|'.join(_LEVELS)})(\w\w|\w{{4}})US(\d*)")
_NAMES = ("name", "geo.display_label")
_LEVEL_COLUMNS = ("sumlevel", "sumlev", "summary_level")
_COMPONENT_COLUMNS = ("geocomp", "component")
# A bare code doesn't tell a county from a ZIP code or a senate district, but the API's columns or the name may.
_OTHER_COLUMN = re.compile(
    r"or_part|district|^(place|block|zip_code|zcta|puma|cbsa|urban|metropolitan|combined|tribal|subminor|subbarrio)"
    r"|^(public_use|american_indian|alaska_native|consolidated_city|principal_city|new_england|(sld[ul]|cd\d*)$)"
)
_OTHER_NAME = re.compile(
    r" -- |\((part|pt\.?)\)|\b(ZCTA5?|PUMA|CSA)\b|\b(Metro|Micro|Urban|Urbanized) (Area|Cluster)\b"
    r"|\b(Congressional|Delegate|Senate|Senatorial|House|Assembly|Legislative|School) (D|Subd)istrict\b"
)
_WHOLE_ONLY = "Download it again for whole states, counties or county subdivisions, with GEO_ID."


def label_row(source: Source) -> tuple[dict[str, str], Iterable[Row]]:
    """Each column's label, if a second header row has them, and the rows below."""
    rows = source.rows()
    first = next(rows, None)
    if first and any(clean(cell) in ("Id", "id", "Geography", "Geographic Area Name") for cell in first[1]):
        return dict(zip(source.header, map(clean, first[1]), strict=False)), rows
    return {}, chain([first] if first else [], rows)


def census_places(source: Source, columns: Iterable[str], rows: Iterable[Row]) -> Cells:
    """The named columns, for the rows of whole places that have a geoid."""
    wanted = [*columns, *_NAMES, *_LEVEL_COLUMNS, *_COMPONENT_COLUMNS]
    if id_column := next((name for name in _IDS if name in source.header), None):
        at = source.header.index(id_column)
        rows = (row for row in source.data_rows(rows) if _is_wanted(clean(row[1][at])))
        cells = source.load([id_column, *wanted], rows)
        long_id = cells.text(id_column).str.extract(f"^{_LONG_ID.pattern}$")
        bare = long_id[0].isna()
        codes = cells.where(bare).code(id_column, 2, 5, 10, 11).reindex(bare.index)
        cells.key = {"geoid": codes.where(bare, long_id[1].replace("", NATION))}
        whole = long_id[0].fillna("").str.strip("0") == ""
    elif "state" in source.header:
        cells = source.load([*_PARTS, *wanted], rows)
        parts = [cells.code(name, digits, any_length=True) for name, digits in _PARTS.items() if name in cells]
        cells.key = {"geoid": sum(parts[1:], parts[0])}
        bare = whole = pd.Series(True, cells.frame.index)
    else:
        raise InputError(f"{source.name}: no column identifies its places. {_WHOLE_ONLY}")
    if bare.any() and (other := next(filter(_OTHER_COLUMN.search, source.header), None)):
        raise InputError(f'{source.name}: its column "{other}" shows that its rows are other areas. {_WHOLE_ONLY}')
    return _whole_places(source, cells, whole & (~bare | _described_as_whole(cells)))


def _is_wanted(geo_id: str) -> bool:
    """Malformed ids are kept too, so that they are reported. A bare code of seven digits is a place's."""
    return _LONG_ID.fullmatch(geo_id) is not None if "US" in geo_id else not re.fullmatch(r"\d{7}", geo_id)


def _described_as_whole(cells: Cells) -> pd.Series:
    whole = pd.Series(True, cells.frame.index)
    for name in cells.frame.columns:
        if name in _COMPONENT_COLUMNS:
            whole &= cells.text(name).str.fullmatch(r"0*(\.0)?")
        elif name in _LEVEL_COLUMNS:
            whole &= cells.text(name).str.removesuffix(".0").str.zfill(3).isin(_LEVELS)
        elif name in _NAMES:
            whole &= ~cells.each(name, lambda text: bool(_OTHER_NAME.search(text)), bool)
    return whole


def _whole_places(source: Source, cells: Cells, whole: pd.Series) -> Cells:
    if not whole.any():
        raise InputError(
            f"{source.name}: none of its rows is a whole state, county or county subdivision. They are parts, such as "
            f"a state's rural part, or other areas, such as places or districts. {_WHOLE_ONLY}"
        )
    # A summary file has every state's parts beside the state itself, and then nothing is lost.
    geoid = cells.key["geoid"]
    lost = sorted(set(geoid[~whole]) - set(geoid[whole]))
    source.ledger.record(Kind.NOT_WHOLE_AREA, lost, source.name)
    return cells.where(whole)
