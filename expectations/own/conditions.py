"""Row conditions, applied here because Great Expectations would have `DataFrame.query` evaluate them."""

import operator
from collections.abc import Callable
from functools import reduce
from typing import Any, NamedTuple

import pandas as pd

from countycast.core.declaration import Column, Table
from expectations.own.values import RefusedError, column_of, plain, plain_list, quoted, require_sort, sort_of

MOST_CONDITIONS = 100  # as in Great Expectations
_COMPARE = {
    "==": operator.eq, "!=": operator.ne, "<": operator.lt, "<=": operator.le, ">": operator.gt, ">=": operator.ge,
}  # fmt: skip
_JOIN = {"and": operator.and_, "or": operator.or_}


class Condition(NamedTuple):
    text: str
    holds: Callable[[pd.DataFrame], pd.Series]
    size: int = 1

    def rows(self, frame: pd.DataFrame) -> pd.DataFrame:
        return frame[self.holds(frame).fillna(False).astype(bool)]


def read_condition(saved: Any, table: Table) -> Condition:
    kind = saved.get("type") if isinstance(saved, dict) else None
    if kind in ("and", "or"):
        return _joined(kind, saved.get("conditions"), table)
    if kind not in ("nullity", "comparison", "column_comparison"):
        raise RefusedError(
            "its row_condition is a query, which would be run as code. Build the condition with Great Expectations' "
            'Column instead, as in Column("year") == 2030.'
        )
    column, sign = _column(saved.get("column"), table), saved.get("operator")
    name, sort = column.name, sort_of(column)
    if kind == "nullity":
        empty = plain(saved.get("is_null"), "flag", "is_null")
        return Condition(f"{name} is {'empty' if empty else 'present'}", lambda frame: frame[name].isna() == empty)
    if kind == "comparison" and sign in ("IN", "NOT_IN"):
        values, inside = plain_list(saved.get("parameter"), sort, f"the condition on {name}"), sign == "IN"
        text = f"{name} {'in' if inside else 'not in'} {quoted(values)}"
        return Condition(text, lambda frame: frame[name].isin(values) == inside)
    if not isinstance(sign, str) or sign not in _COMPARE:
        raise RefusedError(f"its row_condition has the operator {quoted(sign)}. Use one of {' '.join(_COMPARE)}.")
    compare = _COMPARE[sign]
    if kind == "comparison":
        value = plain(saved.get("parameter"), sort, f"the condition on {name}")
        return Condition(f"{name} {sign} {value}", lambda frame: compare(frame[name], value))
    other = _column(saved.get("other_column"), table)
    require_sort(other, sort)
    return Condition(
        f"{name} {sign} {other.name}",
        lambda frame: compare(frame[name], frame[other.name]) & frame[name].notna() & frame[other.name].notna(),
    )


def _column(saved: Any, table: Table) -> Column:
    return column_of(table, saved.get("name") if isinstance(saved, dict) else saved)


def _joined(word: str, saved: Any, table: Table) -> Condition:
    parts = [read_condition(part, table) for part in saved] if isinstance(saved, list) else []
    size = sum(part.size for part in parts)
    if not 0 < size <= MOST_CONDITIONS:
        raise RefusedError(f"its row_condition has {size:,} comparisons. Give 1 to {MOST_CONDITIONS}.")
    text = f" {word} ".join(f"({part.text})" if part.size > 1 else part.text for part in parts)
    return Condition(text, lambda frame: reduce(_JOIN[word], (part.holds(frame) for part in parts)), size)
