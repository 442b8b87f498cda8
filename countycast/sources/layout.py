"""Finding a sheet's header among the layouts that a role accepts, and loading the rows below it."""

import re
from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import dataclass
from itertools import islice
from typing import NamedTuple

import pandas as pd

from countycast.adjustments import Ledger
from countycast.errors import InputError, some
from countycast.sources.cells import Cells
from countycast.sources.opener import Row, Sheet

_HEADER_WITHIN = 60  # rows
_NOTE = re.compile(r"(sources?|notes?|footnotes?|data source|suggested citation|release date)\b.*:", re.I)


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
        first = self.header[0]
        for line, cells in self.sheet.rows(self.delimiter):
            if line <= self.header_line or not any(map(str.strip, cells)):
                continue
            if cells[0][-1:].isdigit() or normal(cells[0]) != first or _labels(cells) != self.header:
                yield line, cells

    def load(self, columns: Iterable[str], rows: Iterable[Row] | None = None) -> Cells:
        """Those of the named columns that the sheet has, indexed by line number."""
        wanted = [name for name in dict.fromkeys(columns) if name in self.header]
        if twice := [name for name in wanted if self.header.count(name) > 1]:
            raise InputError(f"{self.name}: the header has {some(twice)} more than once. Keep one.")
        places = [self.header.index(name) for name in wanted]
        if self.sheet.frame is not None:
            frame = self.sheet.frame.iloc[:, places].set_axis(wanted, axis=1)
            frame.index = pd.RangeIndex(1, len(frame) + 1)
        else:
            lines, records = [], []
            for line, cells in self.data_rows(self.rows() if rows is None else rows):
                lines.append(line)
                records.append([cells[place] for place in places])
            frame = pd.DataFrame(records, columns=wanted, index=lines, dtype=object)
        return Cells(frame, f"{self.name}, {self.sheet.unit}", self.delimiter)

    def data_rows(self, rows: Iterable[Row]) -> Iterator[Row]:
        """Rows padded to the header's width, without the notes below the table."""
        width = len(self.header)
        note = None
        for line, cells in rows:
            if _is_note(cells):
                note = note or (line, cells)
                continue
            if note:
                raise InputError(
                    f'{self.name}, {self.sheet.unit} {note[0]}: "{note[1][0][:60]}" stands among the data but is not '
                    "a full row. Complete or remove it."
                )
            if any(map(str.strip, cells[width:])) or any("\n" in cell for cell in cells if len(cells) < width):
                raise InputError(
                    f"{self.name}, {self.sheet.unit} {line}: the row's {len(cells)} cells do not fit the header's "
                    f"{width}. Look for a separator inside a value, or a quotation mark left open."
                )
            yield line, cells + [""] * (width - len(cells))


def _is_note(cells: list[str]) -> bool:
    first = cells[0].strip()
    lone_text = not any(map(str.strip, cells[1:])) and not first.replace(".", "").isdigit()
    if lone_text or first[:1].isdigit():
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
                if labels := _labels(cells):
                    yield delimiter, line, labels
        except InputError:  # a wrong delimiter can leave a quotation open
            continue
