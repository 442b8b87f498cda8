"""The one file opener: encodings, line ends, workbooks, Parquet and JSON, recognised by content."""

import csv
import io
import json
import warnings
from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import dataclass
from functools import partial
from pathlib import Path
from typing import Any

import pandas as pd
import pyarrow as pa
import pyarrow.parquet as pq

from countycast.core.errors import InputError
from countycast.files import limits
from countycast.files.archives import Member, open_members, read_whole, reporting_damage
from countycast.files.decoding import FALLBACK, decode, encoding_of

Row = tuple[int, list[str]]  # line number and cells


class Unended(list[str]):
    """The cells of a last line that has no line end, as when a download was cut off."""


@dataclass(frozen=True)
class Sheet:
    """One table's worth of rows: a text file, a zip member or a worksheet."""

    name: str
    rows: Callable[[str], Iterator[Row]]  # from the top, split at the given delimiter
    delimiters: Sequence[str] = ("",)
    unit: str = "row"
    frame: pd.DataFrame | None = None  # typed columns, where the format has them
    text: Member | None = None


def open_sheets(path: Path, name: str) -> Iterator[Sheet]:
    """Each sheet in a file. A sheet's rows must be read before the next is asked for."""
    for member in open_members(path, name):
        with reporting_damage(member.name):
            if member.sample.startswith(b"PK\x03\x04"):
                yield from _worksheets(member)
            elif member.sample.startswith(b"PAR1"):
                yield _parquet_sheet(member)
            elif member.sample.startswith(b"\xd0\xcf\x11\xe0"):
                raise InputError(f"{member.name}: this is an old or protected Excel workbook. Save it as .xlsx or CSV.")
            else:
                yield _text_sheet(member)


def _parquet_sheet(member: Member) -> Sheet:
    file = pq.ParquetFile(pa.BufferReader(read_whole(member)))
    rows, labels = file.metadata.num_rows, file.schema_arrow.names
    limits.require_within(len(labels), limits.COLUMNS, "columns", member.name)
    limits.require_within(rows, limits.ROWS, "rows", member.name)
    limits.require_within(rows * len(labels), limits.CELLS, "cells", member.name)
    table = file.read()
    table.validate(full=True)
    frame = table.replace_schema_metadata().to_pandas()

    def as_text(_: str) -> Iterator[Row]:
        yield 0, labels
        for number, row in enumerate(frame.itertuples(index=False, name=None), 1):
            yield number, ["" if cell is None or pd.isna(cell) is True else str(cell) for cell in row]

    return Sheet(member.name, as_text, frame=frame)


def _worksheets(member: Member) -> Iterator[Sheet]:
    import openpyxl  # slow to import, and few inputs need it

    pages = {}
    try:
        with warnings.catch_warnings(action="ignore"):  # about styles, which we don't read
            book = openpyxl.load_workbook(io.BytesIO(read_whole(member)), read_only=True, data_only=True)
            for page in book.worksheets:
                page.reset_dimensions()  # some writers state them wrongly
                name = f"{member.name} [{page.title}]" if len(book.worksheets) > 1 else member.name
                pages[name] = _listed_sheet(name, page.values)
    except InputError:
        raise
    except Exception as error:  # openpyxl raises whatever its parsers do
        raise InputError(f"{member.name}: the workbook is damaged or cut short ({error}). Save it again.") from error
    yield from pages.values()


def _listed_sheet(name: str, values: Iterable[Sequence[Any]]) -> Sheet:
    rows, cells = [], 0
    for number, row in enumerate(values, 1):
        cells += len(row) + 1
        limits.require_within(cells, limits.LISTED_CELLS, "cells", name)
        rows.append((number, ["" if cell is None else str(cell) for cell in row]))
    return Sheet(name, lambda _: iter(rows))


def _text_sheet(member: Member) -> Sheet:
    name, encoding = member.name, encoding_of(member.sample)
    opening = member.sample.decode(encoding, "ignore")
    if "".join(opening[:40].split()).startswith('[["'):
        try:
            return _listed_sheet(name, json.loads(decode(read_whole(member))))
        except (ValueError, TypeError, RecursionError) as error:
            raise InputError(f"{name}: not valid JSON rows ({error}). Download it again.") from error

    # With CR CR LF, universal newlines would count every line twice.
    doubled = "\r\r\n" in opening

    def rows(delimiter: str) -> Iterator[Row]:
        ended = True

        def lines(text: io.TextIOWrapper) -> Iterator[str]:
            nonlocal ended
            for line in iter(partial(text.readline, limits.LINE + 1), ""):
                if line[-1] == "\n" and not doubled:
                    yield line
                else:
                    limits.require_within(len(line), limits.LINE, "characters in one line", name)
                    ended = line[-1] in "\r\n\x1a"
                    yield line.rstrip("\r\n\x1a") + "\n"

        with member.open() as stream:
            text = io.TextIOWrapper(stream, encoding, FALLBACK, newline="\n" if doubled else None)
            reader = csv.reader(lines(text), delimiter=delimiter, skipinitialspace=True)
            line = 1
            try:
                for cells in reader:
                    yield line, cells if ended else Unended(cells)
                    line = reader.line_num + 1
            except csv.Error as error:
                raise InputError(f"{name}, line {line}: {error}. Look for a quotation mark left open.") from error

    if "\0" in opening:  # not text, so it has no header to find
        return _listed_sheet(name, [])
    return Sheet(name, rows, [mark for mark in ",\t;|" if mark in opening] or [","], "line", text=member)
