"""The columns, values and patterns that a suite may name."""

import re
from typing import Any

from countycast.core.declaration import Column, Table
from countycast.core.errors import suggest

MOST_VALUES, LONGEST_TEXT, LONGEST_REGEX, MOST_REPEATS, MOST_CHOICES = 50_000, 500, 200, 3, 10
_ESCAPE_OR_CLASS = r"\\.|\[\^?\]?(?:\\.|[^\]\\])*\]"


class RefusedError(Exception):
    """Why a part of a suite will not be run. Whoever catches it adds the file and the place."""


def quoted(value: Any) -> str:
    return printable(repr(value), 60)


def printable(text: str, longest: int = LONGEST_TEXT) -> str:
    """One short line, with nothing that could pass for another line of output."""
    line = "".join(letter if letter.isprintable() else "?" for letter in " ".join(text.split()))
    return line if len(line) <= longest else line[: longest - 3] + "..."


def column_of(table: Table, name: Any) -> Column:
    columns = {column.name: column for column in table.columns if column.kind != "geometry"}
    if not isinstance(name, str) or name not in columns:
        raise RefusedError(f"{table.name} has no column {quoted(name)} to check. {suggest(quoted(name), columns)}")
    return columns[name]


def sort_of(column: Column) -> str:
    return "number" if column.kind in ("number", "integer") else "flag" if column.kind == "flag" else "text"


def require_sort(column: Column, sort: str) -> None:
    if sort_of(column) != sort:
        raise RefusedError(f"it needs a {sort} column, which {column.name} is not. Choose another expectation.")


def plain(value: Any, sort: str, what: str) -> Any:
    """A value of the wrong sort equals nothing, so a check with one could never fail."""
    if sort == "number" and type(value) in (int, float) and abs(value) <= 1e308:
        return float(value) if abs(value) >= 2**63 else value
    if sort == "flag" and type(value) is bool:
        return value
    if sort == "text" and isinstance(value, str) and len(value) <= LONGEST_TEXT and value.isprintable():
        return value
    wanted = {"number": "a finite number", "flag": "true or false", "text": "a short line of text in quotes"}[sort]
    raise RefusedError(f"{what} has {quoted(value)}. Give {wanted}.")


def plain_list(values: Any, sort: str, what: str) -> list[Any]:
    if not isinstance(values, list) or not 0 < len(values) <= MOST_VALUES:
        raise RefusedError(f"{what} has {quoted(values)}. Give a list of 1 to {MOST_VALUES:,} values.")
    return [plain(value, sort, what) for value in values]


def bounded_regex(value: Any) -> str:
    """A pattern that cannot backtrack without end, with its groups made non-capturing, which pandas prefers."""
    pattern = plain(value, "text", "regex")
    shape = re.sub(_ESCAPE_OR_CLASS, lambda part: "\\" if re.fullmatch(r"\\\d", part[0]) else "x", pattern)
    shape = re.sub(r"(?<!\))\{\d{1,2}\}", "", shape.replace("(?:", "("))
    if (
        len(pattern) > LONGEST_REGEX
        or re.search(r"\\|\(\?|\)[*+{]|\d{3}[,}]", shape)
        or len(re.findall(r"[*+?{]", shape)) > MOST_REPEATS
        or shape.count("|") > MOST_CHOICES
    ):
        raise RefusedError(
            f"the regex {quoted(pattern)} could run without end. Keep to {LONGEST_REGEX} characters, {MOST_REPEATS} "
            f"open repeats and {MOST_CHOICES} bars, with no repeated group, count over 99, back-reference, "
            "look-around or flag."
        )
    try:
        re.compile(pattern)
    except re.error as error:
        raise RefusedError(f"{quoted(pattern)} is not a regex ({error}). Correct it.") from error
    return re.sub(rf"{_ESCAPE_OR_CLASS}|\((?!\?)", lambda part: "(?:" if part[0] == "(" else part[0], pattern)
