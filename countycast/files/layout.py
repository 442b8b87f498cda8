"""Finding a sheet's header among the layouts that a role accepts, and loading the rows below it."""

import re
from array import array
from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import dataclass
from functools import lru_cache
from itertools import islice
from operator import itemgetter
from typing import NamedTuple

import numpy as np
import pandas as pd
import pyarrow as pa

from countycast.core.errors import InputError, some
from countycast.core.ledger import Ledger
from countycast.files import limits
from countycast.files.archives import count_lines
from countycast.files.cells import Cells
from countycast.files.opener import Row, Sheet, Unended
from countycast.files.regular_text import regular_columns

_HEADER_WITHIN = 60  # rows
_BATCH_CELLS = 50_000
THOUSANDS = re.compile(
    r"in[ _](thousands|1,?000s)|\((thousands|'?000'?s?|1,?000s)\)|thousands[ _]of[ _](people|persons|jobs)", re.I
)
_NOTE = re.compile(r"(sources?|notes?|footnotes?|data source|suggested citation|release date)\b.*:", re.I)


@lru_cache(4096)
def normal(label: str) -> str:
    """A header cell without its case, padding or choice of word separator."""
    return re.sub(r"[\s\-]+", "_", label.replace("\ufeff", "").replace("\u200b", "").strip().strip('"').lower())


@dataclass(frozen=True)
class Source:
    """A sheet whose header has been found, and what its reader needs to know."""

    sheet: Sheet
    delimiter: str
    header_line: int
    header: list[str]
    vintage: int | None
    states: Sequence[str] | None
    ledger: Ledger
    scenario: str | None = None

    @property
    def name(self) -> str:
        return self.sheet.name

    @property
    def file_names(self) -> list[str]:
        """The zip member's name and the file's, without folders: the last resort for a vintage."""
        return [re.split(r"[/\\]", part)[-1].lower() for part in reversed(self.name.split(" ["))]

    def rows(self) -> Iterator[Row]:
        """The rows below the header, without empty rows or repeats of the header."""
        first, width, idle = self.header[0], len(self.header), 0
        for line, cells in self.sheet.rows(self.delimiter):
            if line <= self.header_line:
                self._refuse_thousands(line, cells)
            elif type(cells) is Unended and 0 < len(cells) < width and _is_cut_off(cells):
                raise InputError(
                    f"{self.name}, line {line}: the file stops in the middle of this row, like a cut-off download. "
                    "Download it again."
                )
            elif cells and (
                cells[0][-1:].isdigit()
                or ("".join(cells).strip() and (normal(cells[0]) != first or _labels(cells) != self.header))
            ):
                width = min(len(cells), len(self.header))
                yield line, cells
            else:
                limits.require_within(idle := idle + 1, limits.EMPTY_ROWS, "empty rows", self.name)

    def _refuse_thousands(self, line: int, cells: list[str]) -> None:
        if found := THOUSANDS.search(" ".join(cells)):
            raise InputError(
                f'{self.name}, {self.sheet.unit} {line}: it says "{found[0]}", so its counts look like thousands. '
                "Give the full counts, and remove those words."
            )

    def load(self, columns: Iterable[str], rows: Iterable[Row] | None = None, or_all: bool = False) -> Cells:
        """Those of the named columns that the sheet has, indexed by line number.

        With `or_all`, `rows` only spares work, and every row is given where that is quicker.
        """
        wanted = [name for name in dict.fromkeys(columns) if name and name in self.header]
        if twice := [name for name in wanted if self.header.count(name) > 1]:
            raise InputError(f"{self.name}: the header has {some(twice)} more than once. Keep one.")
        places = [self.header.index(name) for name in wanted]
        frame = self._at_once(places) if rows is None or or_all else None
        if frame is None:
            if rows is None and self.sheet.text is not None:  # counting is far quicker than reading up to the limit
                limits.require_within(count_lines(self.sheet.text), limits.ROWS, "rows", self.name)
            frame = self._gather(places, self.data_rows(self.rows() if rows is None else rows))
        return Cells(frame.set_axis(wanted, axis=1), f"{self.name}, {self.sheet.unit}", self.delimiter)

    def _at_once(self, places: list[int]) -> pd.DataFrame | None:
        sheet = self.sheet
        if sheet.frame is not None and self.header_line == 0:
            return sheet.frame.iloc[:, places].set_axis(pd.RangeIndex(1, len(sheet.frame) + 1))
        if sheet.text is not None and self.header_line == 1:
            next(self.rows(), None)  # the header may say that the counts are thousands
            return regular_columns(sheet.text, self.delimiter, len(self.header), places)
        return None

    def _gather(self, places: list[int], rows: Iterator[Row]) -> pd.DataFrame:
        """In batches, since Arrow holds text in a tenth of the memory that Python does."""
        lines, chunks = array("q"), [[pa.array([], pa.large_string())] for _ in places]
        while batch := list(islice(rows, _BATCH_CELLS // len(self.header))):
            numbers, records = zip(*batch, strict=True)
            lines.extend(numbers)
            limits.require_within(len(lines), limits.ROWS, "rows", self.name)
            limits.require_within(len(lines) * len(places), limits.CELLS, "cells", self.name)
            for place, column in zip(places, chunks, strict=True):
                column.append(pa.array(list(map(itemgetter(place), records)), pa.large_string()))
        columns = {n: pd.array(pa.chunked_array(column), dtype="str") for n, column in enumerate(chunks)}
        return pd.DataFrame(columns, np.asarray(lines), copy=False)

    def data_rows(self, rows: Iterable[Row]) -> Iterator[Row]:
        """Rows padded to the header's width, without the notes below the table."""
        width = len(self.header)
        note, notes = None, 0
        for line, cells in rows:
            if not (cells[0][:1].isdigit() and cells[-1].strip() and len(cells) > 1) and _is_note(cells):
                self._refuse_thousands(line, cells)
                limits.require_within(notes := notes + 1, limits.EMPTY_ROWS, "rows without data", self.name)
                note = note or (line, cells)
            elif note:
                raise InputError(
                    f'{self.name}, {self.sheet.unit} {note[0]}: "{note[1][0][:60]}" stands among the data but is not '
                    "a full row. Complete or remove it."
                )
            elif len(cells) == width:
                yield line, cells
            elif "".join(cells[width:]).strip() or (len(cells) < width and "\n" in "".join(cells)):
                raise InputError(
                    f"{self.name}, {self.sheet.unit} {line}: the row's {len(cells)} cells do not fit the header's "
                    f"{width}. Look for a separator inside a value, or a quotation mark left open."
                )
            else:
                yield line, cells[:width] + [""] * (width - len(cells))


def _is_cut_off(cells: list[str]) -> bool:
    """Of a last row that is shorter than the one before. A note has words, and closes its quotation marks."""
    if "\n" in cells[-1]:
        return True
    return bool("".join(cells).strip()) and (not _is_note(cells) or (cells[0][:1].isdigit() and " " not in cells[0]))


def _is_note(cells: list[str]) -> bool:
    first = cells[0].strip()
    lone_text = not "".join(cells[1:]).strip() and not first.replace(".", "").isdigit()
    if lone_text or not first or first[:1].isdigit():
        return lone_text
    # A zone or TAZ can be named "#3", but then a number follows.
    remark = first[:1] in ("#", "*") and not any(re.fullmatch(r"[\d.,]+", cell) for cell in cells[1:])
    return remark or _NOTE.match(first) is not None


def _labels(cells: list[str]) -> list[str]:
    labels = [normal(cell) for cell in cells]
    while labels and not labels[-1]:
        labels.pop()
    return labels


class Layout(NamedTuple):
    name: str
    recognises: Callable[[list[str]], bool]  # given a header
    read: Callable[[Source], pd.DataFrame]


class Part(NamedTuple):
    """What a reader made of one sheet. The frame's index holds line numbers."""

    name: str
    unit: str
    layout: Layout
    frame: pd.DataFrame


def has(*columns: str) -> Callable[[list[str]], bool]:
    return lambda header: set(columns) <= set(header)


def headers(sheet: Sheet) -> Iterator[tuple[str, int, list[str]]]:
    """Each way to take one of the top rows as the header: delimiter, line and labels."""
    for delimiter in sheet.delimiters:
        try:
            for line, cells in islice(sheet.rows(delimiter), _HEADER_WITHIN):
                limits.require_within(len(cells) - cells.count(""), limits.COLUMNS, "columns", sheet.name)
                if labels := _labels(cells):
                    limits.require_within(len(labels), limits.COLUMNS, "columns", sheet.name)
                    yield delimiter, line, labels
        except limits.LimitError:
            raise
        except InputError:  # a wrong delimiter can leave a quotation open
            continue
