"""The plain table that every role and every given table accepts."""

from difflib import get_close_matches
from functools import partial
from typing import Any

import pandas as pd

from countycast.ages.tables import SINGLE_AGE
from countycast.core.declaration import AGES, TOWN, Column, Table
from countycast.core.errors import InputError
from countycast.core.ledger import Kind
from countycast.files.age_spans import SPAN, read_ages
from countycast.files.cells import Cells
from countycast.files.layout import Layout, Source, has
from countycast.rates.roles import COLLEGE
from countycast.taz.tables import TAZ
from countycast.towns.tables import NAMED

_PLACE_NAMES = ("town", "name", "county", "county_name", "state")


def required_columns(table: Table) -> list[str]:
    return [column.name for column in table.columns if not column.optional]


def plain_layouts(table: Table) -> list[Layout]:
    required = required_columns(table)
    layouts = [Layout("a plain table", has(*required), partial(_read, table))]
    if TOWN in table.keys:
        others = has(*(name for name in required if name != TOWN.name))
        by_name = Layout(
            "", lambda header: others(header) and bool({"name", "town"} & set(header)), partial(_read, table)
        )
        layouts.append(by_name)
    return layouts


def _named_towns(cells: Cells) -> dict[str, Any]:
    town = "town" if "town" in cells else "name"
    names = cells.key["town"] = cells.parse(Column(town, "text", ""))
    county, state = (
        next((cells.text(label) for label in labels if label in cells), "")
        for labels in (("county", "county_name"), ("state",))
    )
    return dict(zip(NAMED, (names, county, state), strict=True)) | {"geoid": None, "name": names}


def _read(table: Table, source: Source) -> pd.DataFrame:
    _refuse_misspelt_columns(table, source)
    named = _PLACE_NAMES if TOWN in table.keys and TOWN.name not in source.header else ()
    if table is TAZ:  # most of its columns are optional, and each changes the result
        unknown = [label for label in source.header if label and label not in (*table.names, "name", *named)]
        source.ledger.record(Kind.COLUMN_IGNORED, cell=unknown)
    cells = source.load([*table.names, *named])
    values = _named_towns(cells) if named else {}
    for column in table.columns:
        name = column.name
        if name not in cells:
            continue
        if name in SPAN:
            values[name] = cells.parse(column).fillna(values[name]).astype("int64")
        elif column.kind != "age" and column is not SINGLE_AGE:
            values[name] = cells.parse(column)
        elif column is SINGLE_AGE or (column.allowed == AGES and table.additive):
            values["age_from"], values["age_to"] = read_ages(cells, name, sparse=table is COLLEGE)
            cells.key[name] = cells.frame[name]
        else:  # bands and rates cannot be summed from pieces
            low, _ = cells.ages(name)
            values[name] = cells.validate(low.astype("Int64").mask(cells.text(name) == ""), column)
        if column in table.keys and name in values and name not in SPAN:
            cells.key[name] = values[name]
    return pd.DataFrame(values)


def _refuse_misspelt_columns(table: Table, source: Source) -> None:
    """An optional column under a wrong name would otherwise be ignored without a word."""
    absent = [name for name in table.names if name not in source.header and name not in _PLACE_NAMES]
    for label in source.header:
        if label not in table.names and (nearest := get_close_matches(label, absent, n=1, cutoff=0.88)):
            raise InputError(f'{source.name}: column "{label}" is unknown. Rename it to "{nearest[0]}", or remove it.')
