"""Turning a sheet's cells into typed values, or into an error that names the row."""

import math
import re
from collections.abc import Callable, Collection
from dataclasses import dataclass, field, replace
from typing import Any, NoReturn

import numpy as np
import pandas as pd
import pyarrow as pa
import pyarrow.compute as pc

from countycast.core.declaration import ALL_SECTORS, OLDEST, Column
from countycast.core.errors import InputError, name_key, some

WITHHELD = frozenset(
    ["", "-", "*", ".", "(d)", "(x)", "n", "na", "n/a", "nan", "null", "missing", "suppressed", "withheld"]
) | {"not applicable", "not available"}
BARE = -1  # the upper end of an age given as a lone number, which only the rest of its column can settle

_LEVELS = {2: "state", 5: "county", 7: "place", 10: "town", 11: "tract", 12: "block group", 15: "block"}  # by digits
_NOT_SPLIT = frozenset(["", "all", "all ages", "both", "both sexes", "total"])
_LARGEST = 1e15
_SEX = {"f": "female", "female": "female", "females": "female", "women": "female"} | {
    "m": "male", "male": "male", "males": "male", "men": "male",
}  # fmt: skip
_DECIMAL = re.compile(r"[+-]?(\d+\.?\d*|\.\d+)(e[+-]?\d+)?|[+-]?inf(inity)?", re.ASCII)
_COMMA_THOUSANDS = re.compile(r"[+-]?[1-9]\d{0,2}(,\d{3})+(\.\d+)?")
_POINT_THOUSANDS = re.compile(r"[+-]?[1-9]\d{0,2}(\.\d{3})+(,\d+)?")
_EITHER_WAY = re.compile(r"[+-]?[1-9]\d{0,2}[.,]\d{3}")
_SPACED_THOUSANDS = re.compile(r"(?<=\d)[ '\u2019](?=\d{3}(?!\d))")
_CONTROL = re.compile(r"[\x00-\x08\x0e-\x1b\x7f-\x84\x86-\x9f]")  # the others are white space


def printable(text: str) -> str:
    """On one line, without control characters. In a number one may be a lost digit, so a mark stays to be refused."""
    if _CONTROL.search(text):
        text = _CONTROL.sub("" if any(map(str.isalpha, text)) else "\ufffd", text)
    return " ".join(text.split())


def clean(cell: Any) -> str:
    """A cell's text, without padding or the marks that keep a spreadsheet from reinterpreting it."""
    if cell is None or cell is pd.NA or cell != cell:
        return ""
    text = printable(str(cell).replace("\u200b", "").replace("\ufeff", ""))
    if text.startswith('="') and text.endswith('"'):
        return text[2:-1]
    return text[1:] if re.match(r"'[=+\-@\d]", text) else text


def _distinct(cells: Any) -> tuple[Any, list[str]]:
    """Each cell's place among the distinct ones, and those cleaned. Keys repeat a few values millions of times."""
    codes, distinct = pd.factorize(cells, use_na_sentinel=False)
    return codes, [clean(cell) for cell in distinct.tolist()]


def age_span(text: str) -> tuple[int, int] | None:
    """The youngest and oldest age that a label such as '5 to 9 years' covers."""
    label = re.sub(r"\b(age[sd]?|years?|yrs?|old)\b", "", text.lower()).strip()
    if found := re.fullmatch(r"(?:<|under|less than)\s*(\d{1,3})", label):
        return 0, int(found[1]) - 1
    if found := re.fullmatch(r"(\d{1,3})\s*(?:[-\u2013\u2014]|to|and)\s*(\d{1,3})", label):
        return (int(found[1]), int(found[2])) if int(found[1]) <= int(found[2]) <= OLDEST else None
    if found := re.fullmatch(r"(\d{1,3})\s*(?:\+|plus|(?:and|or|&) (?:over|older|above|more))", label):
        return int(found[1]), OLDEST
    if (found := re.fullmatch(r"(\d{1,3})(?:[.,]0*)?", label)) and int(found[1]) <= OLDEST:
        return int(found[1]), int(found[1]) if "year" in text.lower() else BARE
    return None


@dataclass
class Cells:
    frame: pd.DataFrame
    place: str  # such as "deaths.txt, line"
    delimiter: str = ""
    key: dict[str, pd.Series] = field(default_factory=dict)  # what names a row in an error

    def __contains__(self, name: str) -> bool:
        return name in self.frame

    def where(self, keep: Any) -> "Cells":
        keep = np.asarray(keep, bool)
        return replace(self, frame=self.frame[keep], key={name: part[keep] for name, part in self.key.items()})

    def fail(self, bad: Any, name: str, problem: str) -> NoReturn:
        lines = self.frame.index[np.asarray(bad, bool)]
        key = name_key({label: values.loc[lines[0]] for label, values in self.key.items()})
        value = clean(self.frame.loc[lines[0], name])
        raise InputError(
            f"{self.place} {lines[0]}{f' ({key})' if key else ''}: "
            + (f'{name} "{value[:60]}" {problem}' if value else f"{name} {problem}")
            + (f" Also at {some(lines[1:])}." if len(lines) > 1 else "")
        )

    def require(self, good: Any, name: str, problem: str) -> None:
        if not good.all():
            self.fail(~good, name, problem)

    def each(self, name: str, convert: Callable[[str], Any], dtype: Any = object) -> pd.Series:
        codes, distinct = _distinct(self.frame[name])
        converted = pd.Series([convert(cell) for cell in distinct], dtype=dtype)
        return converted.take(codes).set_axis(self.frame.index)

    def text(self, name: str) -> pd.Series:
        return self.each(name, str, "str")

    def code(self, name: str, *digits: int, any_length: bool = False) -> pd.Series:
        """A geographic code with its leading zeros back. Only a geoid's first digit can have been lost."""

        def restore(text: str) -> str | None:
            found = re.fullmatch(r"(?:\d{7}US)?(\d+)(?:[.,]0*)?", text, re.ASCII)
            fits = [n for n in digits if found and 0 <= n - len(found[1]) <= (n if any_length else 1)]
            return found[1].zfill(len(found[1]) if len(found[1]) in digits else fits[0]) if found and fits else None

        codes = self.each(name, restore, "str")
        if codes.hasnans:
            problem = f"is not a code of {' or '.join(map(str, digits))} digits. Correct it or remove the row."
            first = clean(self.frame[name][codes.isna()].iloc[0]).split("US")[-1]
            if not any_length and first.isdecimal() and (level := _LEVELS.get(len(first))):
                needed = " or ".join(_LEVELS.get(length, "place") for length in digits)
                problem = f"looks like a {level}'s code, where a {needed}'s is needed. Give the file at that level."
            self.fail(codes.isna(), name, problem)
        return codes

    def county(self) -> pd.Series:
        return self.code("state", 2) + self.code("county", 3, any_length=True)

    def integer(self, name: str) -> pd.Series:
        return self.parse(Column(name, "integer", "")).astype("int64")

    def count(self, name: str, withheld: Collection[str] = ()) -> pd.Series:
        """A number that is not negative. It may be empty only if some marks for withheld are given."""
        return self.parse(Column(name, "number", "", "people", nullable=bool(withheld), low=0), withheld or WITHHELD)

    def ages(self, name: str) -> tuple[pd.Series, pd.Series]:
        """The youngest and oldest age in each row. An empty age spans them all."""

        def span(text: str) -> tuple[int, int]:
            return (0, OLDEST) if text.lower() in _NOT_SPLIT else age_span(text) or (BARE, BARE)

        codes, distinct = _distinct(self.frame[name])
        spans = np.array([span(cell) for cell in distinct], np.int64).reshape(-1, 2)[codes]
        low, high = (pd.Series(ends, self.frame.index) for ends in spans.T)
        self.require(
            low != BARE, name, "is not an age. Write it as 20, 20-24 or 85+; spreadsheets turn 5-9 into dates."
        )
        return low, high

    def parse(self, column: Column, withheld: Collection[str] = WITHHELD) -> pd.Series:
        """A column as its declaration describes it."""
        name = column.name
        if column.kind == "geoid" and column.nullable:
            return self.where(self.text(name) != "").code(name, *column.digits).reindex(self.frame.index)
        if column.kind == "geoid":
            return self.code(name, *column.digits)
        if column.kind in ("number", "integer"):
            values = self._numbers(column, withheld)
        elif column.kind == "label":
            values = self.each(name, lambda text: _label(text, column), "str")
            mangled = values.str.fullmatch(r"\d\.\d+E\+\d+")
            self.require(~mangled, name, "has lost digits in a spreadsheet. Export the column as text.")
        elif column.kind == "sex":
            values = self.each(name, lambda t: None if t.lower() in _NOT_SPLIT else _SEX.get(t.lower(), t), "str")
        else:
            values = self.each(name, lambda text: (text.lower() if column.allowed else text) or None, "str")
        if column.default is not None and (column.kind != "number" or values.isna().all()):
            values = values.fillna(column.default)
        return self.validate(values, column)

    def validate(self, values: pd.Series, column: Column) -> pd.Series:
        name, absent = column.name, values.isna().to_numpy()
        if not column.nullable:
            self.require(~absent, name, "has no value, and withheld is never read as zero. Fill it in.")
        if column.allowed:
            choices = ", ".join(map(str, column.allowed))
            self.require(absent | values.isin(column.allowed), name, f"must be one of {choices}. Correct it.")
        if column.low is not None:
            fault = "is negative" if column.low == 0 else f"is below {column.low:g}"
            self.require(absent | (values.array >= column.low), name, f"{fault}. Correct it.")
        if column.high is not None:
            self.require(absent | (values.array <= column.high), name, f"is above {column.high:g}. Correct it.")
        return values

    def _numbers(self, column: Column, withheld: Collection[str]) -> pd.Series:
        name = column.name
        if self.frame[name].dtype.kind in "iuf":
            values = self.frame[name].astype("float64")
            values = values.mask(values.isin([float(mark) for mark in withheld if _DECIMAL.fullmatch(mark)]))
        else:
            values = self._numbers_from_text(column, withheld)
        numbers = values.to_numpy()
        self.require(~np.isinf(numbers), name, "is infinite. Correct it.")
        self.require(~(np.abs(numbers) > _LARGEST), name, "is too large to be real. Correct it.")
        if column.kind == "integer":
            self.require(np.isnan(numbers) | (np.floor(numbers) == numbers), name, "is not a whole number. Correct it.")
        return values

    def _numbers_from_text(self, column: Column, withheld: Collection[str]) -> pd.Series:
        name = column.name
        # Nearly every cell of an agency's file is bare digits, which Arrow converts at once.
        bare, values = np.zeros(len(self.frame), bool), np.full(len(self.frame), np.nan)
        if self.frame[name].dtype == "str":
            cells = pa.array(self.frame[name].array)
            bare = pc.ascii_is_decimal(cells).fill_null(False).to_numpy(zero_copy_only=False)
            values[bare] = cells.filter(bare).cast(pa.float64()).to_numpy()
        if bare.all():
            return pd.Series(values, self.frame.index)
        codes, distinct = _distinct(self.frame[name].array[~bare])
        texts = ["" if cell.lower() in withheld else _plain_digits(cell) for cell in distinct]

        def refuse(faulty: list[bool], problem: str) -> None:
            if any(faulty):
                rows = ~bare
                rows[~bare] = np.array(faulty)[codes]
                self.fail(rows, name, problem)

        decimal_comma = self._has_decimal_comma(column, [*texts, f"{np.nanmax(values, initial=0):.0f}"])
        refuse(
            [decimal_comma is None and bool(_EITHER_WAY.fullmatch(text)) for text in texts],
            "could hold a thousands separator or a decimal mark. Save the file with commas between cells, "
            "no thousands separators, and other than three decimals.",
        )
        numbers = [_to_float(text, bool(decimal_comma)) for text in texts]
        refuse(
            [text != "" and math.isnan(n) for text, n in zip(texts, numbers, strict=True)],
            "is not a number. Correct it.",
        )
        values[~bare] = np.array(numbers)[codes]
        return pd.Series(values, self.frame.index)

    def _has_decimal_comma(self, column: Column, cells: list[str]) -> bool | None:
        """Whether 1.234 and 1,234 are to be read the European way, or None if the other cells don't settle it."""
        marked = [cell for cell in cells if "," in cell or "." in cell]
        if clear := [cell for cell in marked if not _EITHER_WAY.fullmatch(cell)]:
            return self.delimiter != "," and all(math.isnan(_to_float(cell, False)) for cell in clear)
        # Every mark could part thousands. That is a live doubt beside semicolons, or for points in a head count.
        heads = column.unit == "people" and all("." in cell or len(cell) <= 3 for cell in cells)
        return None if marked and (self.delimiter == ";" or (heads and any("." in cell for cell in marked))) else False


def _label(text: str, column: Column) -> str | None:
    text = re.sub(r"^(\d+)\.0+$", r"\1", text)
    if column.name == "block" and re.fullmatch(r"\d{14}", text):  # a census block that lost its leading zero
        return f"0{text}"
    known = (*column.allowed, *[ALL_SECTORS] * (column.name == "sector"))
    return next((word for word in known if word.lower() == text.lower()), text) or None


def _plain_digits(cell: str) -> str:
    cell = _SPACED_THOUSANDS.sub("", cell.lower()).replace("\u2212", "-")
    return f"-{cell[1:-1]}" if cell.startswith("(") and cell.endswith(")") else cell


def _to_float(cell: str, decimal_comma: bool) -> float:
    if decimal_comma:
        cell = (cell.replace(".", "") if _POINT_THOUSANDS.fullmatch(cell) else cell).replace(",", ".")
    elif _COMMA_THOUSANDS.fullmatch(cell):
        cell = cell.replace(",", "")
    return float(cell) if _DECIMAL.fullmatch(cell) else math.nan
