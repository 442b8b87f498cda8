"""ACS mobility tables, as data.census.gov, the API, the summary file and FactFinder give them."""

import re
from collections.abc import Iterable
from itertools import chain
from typing import NamedTuple

import pandas as pd

from countycast.core.errors import InputError
from countycast.files.cells import WITHHELD, Cells
from countycast.files.layout import Layout, Source
from countycast.rates.roles import ACS_BANDS
from countycast.sources.census_geography import census_places, label_row
from countycast.sources.vintage import agreed_vintage, years_in

_MISSING = WITHHELD | {"-666666666", "-999999999", "-888888888", "-666666666.0", "-999999999.0", "-888888888.0"}
_ESTIMATE = re.compile(r"(b07[04]0[13])_(?:(\d{3})e|e(\d{3}))")
_FACTFINDER = re.compile(r"hd01_vd\d{1,3}")
_FIRST_MOVING_BLOCK = 3  # after total, same house and same county


class _Mobility(NamedTuple):
    direction: str
    split: str
    groups: tuple[object, ...]
    blocks: int

    @property
    def lines(self) -> int:
        return self.blocks * (len(self.groups) + 1)

    def line(self, block: int, group: int) -> int:
        return block * (len(self.groups) + 1) + group + 2


_TABLES = {
    "b07001": _Mobility("in", "age", ACS_BANDS, 6),
    "b07401": _Mobility("out", "age", ACS_BANDS, 5),
    "b07003": _Mobility("in", "sex", ("male", "female"), 6),
    "b07403": _Mobility("out", "sex", ("male", "female"), 5),
}


def _period(source: Source) -> tuple[int, int]:
    """The last year and the number of years, which only the file's name holds."""
    year, published, years = None, None, 5
    for name in reversed(source.file_names):
        if found := re.search(r"acs_(\d\d)_[135]yr", name):
            year = published = 2000 + int(found[1])
        elif found := re.search(r"acsdt[135]y(20\d\d)", name):
            year = published = int(found[1])
        elif named := years_in(name):
            year = named[-1]
            if re.search(rf"acs[135]?[-_ ]?(20\d\d[-_])?{year}", name):
                published = year
        if found := re.search(r"acs([135])(?!\d)|([135])y", name):
            years = int(found[1] or found[2])
    if (year := agreed_vintage(source, published) or year) is None:
        raise InputError(
            f"{source.name}: an ACS table doesn't say its year, nor does this file's name. "
            'State the last year: { path = "...", vintage = 2022 } in the project file, or --vintage with read.'
        )
    return year, years


def _factfinder_lines(source: Source, labels: dict[str, str]) -> dict[str, dict[int, str]]:
    """FactFinder's numbers skip and don't name the table, so go by order and by labels."""
    names = sorted(filter(_FACTFINDER.fullmatch, source.header), key=lambda name: int(name.split("vd")[1]))
    words = [labels.get(name, "").lower() for name in names]
    direction = "out" if "1 year ago" in words[0] else "in"
    for code, table in _TABLES.items():
        if table.direction == direction and table.lines == len(names):
            first_movers = words[table.line(_FIRST_MOVING_BLOCK, 0) - 1]
            if "different county" in first_movers and ("1 to 4" if table.split == "age" else "male") in first_movers:
                return {code: dict(enumerate(names, 1))}
    raise InputError(
        f"{source.name}: its second row does not label it as B07001, B07401, B07003 or B07403. "
        "Use one of those tables, whole and with its row of labels."
    )


def _movers(cells: Cells, code: str, lines: dict[int, str], file: str) -> Iterable[pd.DataFrame]:
    table = _TABLES[code]
    for n, group in enumerate(table.groups):
        needed = [table.line(block, n) for block in (0, *range(_FIRST_MOVING_BLOCK, table.blocks))]
        if absent := [line for line in needed if line not in lines]:
            raise InputError(f"{file}: line {absent[0]} of {code.upper()} is missing. Download the whole table.")
        population, *movers = (cells.count(lines[line], _MISSING) for line in needed)
        yield pd.DataFrame(cells.key | {"sex": None, "age": None} | {table.split: group}).assign(
            direction=table.direction, movers=sum(movers), population=population
        )


def _read(source: Source) -> pd.DataFrame:
    year, years = _period(source)
    labels, rows = label_row(source)
    tables: dict[str, dict[int, str]] = {}
    for found in filter(None, map(_ESTIMATE.fullmatch, source.header)):
        tables.setdefault(found[1], {})[int(found[2] or found[3])] = found[0]
    tables = tables or _factfinder_lines(source, labels)
    cells = census_places(source, chain.from_iterable(lines.values() for lines in tables.values()), rows)
    # A summary file mixes every geography. Smaller ones are shown only when the file has nothing else.
    if (usable := cells.key["geoid"].str.len() <= 5).any():
        cells = cells.where(usable)
    frames = chain.from_iterable(_movers(cells, code, lines, source.name) for code, lines in tables.items())
    return pd.concat(frames).assign(year=year, years=years)


MOBILITY_LAYOUT = Layout(
    "ACS table B07001, B07401, B07003 or B07403",
    # More than one, because a download's list of columns has one on every row.
    lambda header: sum(bool(_ESTIMATE.fullmatch(label) or _FACTFINDER.fullmatch(label)) for label in header) > 1,
    _read,
)
