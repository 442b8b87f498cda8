"""The plain table that every role and every given table accepts."""

from difflib import get_close_matches
from functools import partial

import pandas as pd

from countycast.adjustments import Kind
from countycast.errors import InputError
from countycast.sources.ages import SPAN, read_ages
from countycast.sources.layout import Layout, Source, has
from countycast.tables.declaration import AGES, Table
from countycast.tables.inputs import COLLEGE
from countycast.tables.small_areas import TAZ


def required_columns(table: Table) -> list[str]:
    return [column.name for column in table.columns if not column.optional]


def plain_layout(table: Table) -> Layout:
    return Layout("a plain table", has(*required_columns(table)), partial(_read, table))


def _read(table: Table, source: Source) -> pd.DataFrame:
    _refuse_misspelt_columns(table, source)
    if table is TAZ:  # most of its columns are optional, and each changes the result
        unknown = [label for label in source.header if label and label not in (*table.names, "name")]
        source.ledger.record(Kind.COLUMN_IGNORED, cell=unknown)
    cells = source.load(table.names)
    values: dict[str, pd.Series] = {}
    for column in table.columns:
        name = column.name
        if name not in cells:
            continue
        if name in SPAN:
            values[name] = cells.parse(column).fillna(values[name]).astype("int64")
        elif column.kind != "age":
            values[name] = cells.parse(column)
        elif column.allowed == AGES and table.additive:
            values["age_from"], values["age_to"] = read_ages(cells, name, sparse=table is COLLEGE)
            cells.key[name] = cells.text(name)
        else:  # bands and rates cannot be summed from pieces
            low, _ = cells.ages(name)
            values[name] = cells.validate(low.astype("Int64").mask(cells.text(name) == ""), column)
        if column in table.keys and name in values and name not in SPAN:
            cells.key[name] = values[name]
    return pd.DataFrame(values)


def _refuse_misspelt_columns(table: Table, source: Source) -> None:
    """An optional column under a wrong name would otherwise be ignored without a word."""
    absent = [name for name in table.names if name not in source.header and name != "name"]
    for label in source.header:
        if label not in table.names and (nearest := get_close_matches(label, absent, n=1, cutoff=0.88)):
            raise InputError(f'{source.name}: column "{label}" is unknown. Rename it to "{nearest[0]}", or remove it.')
