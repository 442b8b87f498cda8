"""The 2020 redistricting file (P.L. 94-171): a geographic header and three segments, none with a header row."""

import re
from dataclasses import replace

import pandas as pd

from countycast.core.errors import InputError
from countycast.core.ledger import Kind, Ledger
from countycast.files.cells import Cells
from countycast.files.layout import Layout, Part, Source
from countycast.households.tables import CENSUS_BLOCKS

_CENSUS = 2020
_BLOCK_LEVEL, _NO_PLACE = 750, "99999"
_SQUARE_METRES_PER_ACRE = 4046.8564224
_COLUMNS = {column.name: column for column in CENSUS_BLOCKS.columns}
_GEO_FIELDS = {
    2: "sumlev", 7: "logrecno", 9: "geocode", 17: "cousub", 29: "place", 84: "arealand", 90: "pop100", 92: "intptlat",
    93: "intptlon",
}  # fmt: skip


def _load(source: Source, width: int, fields: dict[int, str]) -> Cells:
    """Row by row, keeping only these fields, since a large state's files unpack to gigabytes."""
    fields = {1: "stusab"} | fields
    header = [fields.get(n, f"field_{n}") for n in range(width)]
    headed = replace(source, header_line=source.header_line - 1, header=header)
    return headed.load(fields.values(), headed.rows())


def _records(cells: Cells) -> pd.DataFrame:
    if cells.frame.empty:
        raise InputError(f"{cells.place} 1: there are no whole rows. Download the file again.")
    records = pd.DataFrame({"state": cells.text("stusab").str.upper(), "record": cells.integer("logrecno")})
    cells.require(~records["record"].duplicated(), "logrecno", "is repeated. Give each state's files as they came.")
    return records


def _read_geography(source: Source) -> pd.DataFrame:
    every = _load(source, 97, _GEO_FIELDS)
    cells = every.where(every.integer("sumlev") == _BLOCK_LEVEL)
    if cells.frame.empty:
        raise InputError(f"{source.name}: it has no blocks (summary level 750). Give a state's file, not the nation's.")
    block = cells.key["block"] = cells.code("geocode", 15)
    place = cells.code("place", 5, any_length=True)
    blocks = {
        "block": block,
        "town": block.str[:5] + cells.code("cousub", 5, any_length=True),
        "place": (block.str[:2] + place).where(place != _NO_PLACE),
        "population": cells.count("pop100"),
        "acres": cells.parse(replace(_COLUMNS["acres"], name="arealand")) / _SQUARE_METRES_PER_ACRE,
        "latitude": cells.parse(replace(_COLUMNS["latitude"], name="intptlat")),
        "longitude": cells.parse(replace(_COLUMNS["longitude"], name="intptlon")),
    }
    # The other levels' records stay until the join, to show that no file was cut short.
    return _records(every).assign(year=source.vintage or _CENSUS, **blocks)


def _read_housing(source: Source) -> pd.DataFrame:
    cells = _load(source, 152, {4: "logrecno", 149: "h0010001", 150: "h0010002", 151: "h0010003"})
    occupied = cells.count("h0010002")
    whole = occupied + cells.count("h0010003") == cells.count("h0010001")
    cells.require(whole, "h0010001", "is not the sum of occupied and vacant dwellings. Download the file again.")
    return _records(cells).assign(households=occupied)


def _read_group_quarters(source: Source) -> pd.DataFrame:
    cells = _load(source, 15, {4: "logrecno", 5: "p0050001"})
    return _records(cells).assign(group_quarters=cells.count("p0050001"))


def _segment(number: int, header: list[str]) -> bool:
    return re.fullmatch(rf"plst \w\w 0+ 0?{number}", " ".join(header[:4])) is not None


_GEOGRAPHY = Layout(
    "the 2020 P.L. 94-171 redistricting file",
    lambda header: header[0] == "plst" and len(header) > 9 and "us" in header[8],
    _read_geography,
)
_RACES = Layout("", lambda header: _segment(1, header), lambda _: pd.DataFrame())
_HOUSING = Layout("", lambda header: _segment(2, header), _read_housing)
_GROUP_QUARTERS = Layout("", lambda header: _segment(3, header), _read_group_quarters)
LAYOUTS = (_GEOGRAPHY, _RACES, _HOUSING, _GROUP_QUARTERS)
_NEEDED = {_GEOGRAPHY: "geographic header", _HOUSING: "segment 2", _GROUP_QUARTERS: "segment 3"}


def join_segments(parts: list[Part], ledger: Ledger) -> list[Part]:
    """One part for each state, where its geographic header stood among the files."""
    states: dict[str, dict[Layout, Part]] = {}
    for part in parts:
        if part.layout in _NEEDED:
            files = states.setdefault(part.frame["state"].iloc[0], {})
            if part.layout in files:
                ledger.record(Kind.SUPERSEDED, cell=f"{files[part.layout].name} by {part.name}")
            files[part.layout] = part
    joined = {id(files.get(_GEOGRAPHY)): _join(files) for files in states.values()}
    whole = [joined.get(id(part), part) for part in parts if part.layout not in LAYOUTS or id(part) in joined]
    return _latest_census(whole or [_join({_RACES: parts[0]})], ledger)


def _join(files: dict[Layout, Part]) -> Part:
    if absent := [name for layout, name in _NEEDED.items() if layout not in files]:
        raise InputError(
            f"{next(iter(files.values())).name}: this state's redistricting file lacks its {' and '.join(absent)}. "
            "Give the whole zip of 2020, or all four of its files."
        )
    geography = files[_GEOGRAPHY]
    frame = geography.frame
    for segment in (files[_HOUSING], files[_GROUP_QUARTERS]):
        for short, long in ((segment, geography), (geography, segment)):
            if len(lost := long.frame["record"][~long.frame["record"].isin(short.frame["record"])]):
                raise InputError(
                    f"{short.name}: it lacks record {lost.iloc[0]}, which is on {long.unit} {lost.index[0]} of "
                    f"{long.name}. It is cut short or from another edition. Download the file again."
                )
        frame = frame.join(segment.frame.drop(columns="state").set_index("record"), on="record")
    return geography._replace(frame=frame.loc[frame["block"].notna(), CENSUS_BLOCKS.names])


def _latest_census(parts: list[Part], ledger: Ledger) -> list[Part]:
    """Each census numbers its blocks afresh, so two of one county would count its people twice."""
    counties = [part.frame["block"].str[:5] for part in parts]
    years = pd.concat(part.frame["year"].groupby(county).max() for part, county in zip(parts, counties, strict=True))
    latest, current = years.groupby(level=0).max(), []
    for part, county in zip(parts, counties, strict=True):
        old = part.frame["year"] < county.map(latest)
        people = part.frame["population"][old].groupby(county[old]).sum()
        ledger.record(Kind.SUPERSEDED, people.index, f"{part.name} by a later census", people)
        current.append(part._replace(frame=part.frame[~old]))
    return current
