"""The expectations that a suite may hold, and the arguments of each."""

from collections.abc import Mapping
from typing import Any, NamedTuple

from countycast.core.declaration import Column, Table
from countycast.core.errors import suggest
from expectations.checking.suite import Rule
from expectations.own.values import (
    RefusedError,
    bounded_regex,
    column_of,
    plain,
    plain_list,
    quoted,
    require_sort,
    sort_of,
)


class Form(NamedTuple):
    needs: tuple[str, ...]
    takes: tuple[str, ...] = ()
    sort: str = ""  # of its columns, if it matters


_ONE, _PAIR, _MANY = ("column",), ("column_A", "column_B"), ("column_list",)
_BOUNDS = ("min_value", "max_value", "strict_min", "strict_max")
_ROWS, _SEVERAL = ("mostly",), ("mostly", "ignore_row_if")
_SKIPS = {
    "column_A": ("both_values_are_missing", "either_value_is_missing", "neither"),
    "column_list": ("all_values_are_missing", "any_value_is_missing", "never"),
}


def _each(pattern: str, words: str, form: Form) -> dict[str, Form]:
    return {f"expect_{pattern.format(word)}": form for word in words.split()}


ALLOWED = {
    **_each("column_values_{}", "to_be_between", Form(_ONE, _BOUNDS + _ROWS, "number")),
    **_each("column_values_{}", "to_be_null to_not_be_null to_be_unique", Form(_ONE, _ROWS)),
    **_each("column_values_{}_in_set", "to_be to_not_be", Form((*_ONE, "value_set"), _ROWS)),
    **_each("column_values_{}_regex", "to_match to_not_match", Form((*_ONE, "regex"), _ROWS, "text")),
    **_each("column_value_lengths_{}", "to_be_between", Form(_ONE, _BOUNDS + _ROWS, "text")),
    **_each("column_value_lengths_{}", "to_equal", Form((*_ONE, "value"), _ROWS, "text")),
    **_each("column_{}_to_be_between", "min max mean median sum stdev", Form(_ONE, _BOUNDS, "number")),
    **_each("column_{}_to_be_between", "unique_value_count", Form(_ONE, _BOUNDS)),
    **_each("column_proportion_of_{}_values_to_be_between", "unique non_null", Form(_ONE, _BOUNDS)),
    **_each("column_distinct_values_to_{}_set", "be_in contain equal", Form((*_ONE, "value_set"))),
    **_each("column_{}", "to_exist", Form(_ONE)),
    **_each("column_pair_values_{}", "to_be_equal", Form(_PAIR, _SEVERAL)),
    **_each("column_pair_values_{}", "a_to_be_greater_than_b", Form(_PAIR, (*_SEVERAL, "or_equal"), "number")),
    **_each("compound_columns_{}", "to_be_unique", Form(_MANY, _SEVERAL)),
    **_each("multicolumn_sum_{}", "to_equal", Form((*_MANY, "sum_total"), _SEVERAL, "number")),
    **_each("table_row_count_{}", "to_be_between", Form((), _BOUNDS)),
    **_each("table_row_count_{}", "to_equal", Form(("value",))),
}


def read_rule(kind: Any, given: Mapping[str, Any], table: Table) -> Rule:
    if not isinstance(kind, str) or kind not in ALLOWED:
        raise RefusedError(
            f"{quoted(kind)} is not allowed. A suite is data, so it may hold no query, other table or custom class. "
            "Use one of the expectations that docs/checks.md lists."
        )
    form = ALLOWED[kind]
    for name, value in given.items():
        if name not in (known := form.needs + form.takes):
            raise RefusedError(f"the argument {quoted(name)} is not allowed. {suggest(quoted(name), known)}")
        if isinstance(value, dict) and "$PARAMETER" in value:
            raise RefusedError(f"{name} is a suite parameter, which would be evaluated. Write the value itself.")
    if missing := [name for name in form.needs if name not in given]:
        raise RefusedError(f"{missing[0]} is missing. Add it.")

    names = [given[name] for name in _ONE + _PAIR if name in given]
    if "column_list" in given and len(set(names := plain_list(given["column_list"], "text", "column_list"))) < 2:
        raise RefusedError("column_list has one column. Give two or more.")
    columns = [column_of(table, name) for name in names]
    for column in columns if form.sort or "column_A" in given else ():
        require_sort(column, form.sort or sort_of(columns[0]))
    arguments = {name: _argument(name, value, columns, form) for name, value in given.items()}
    if "min_value" in form.takes:
        bounds = [arguments[name] for name in _BOUNDS[:2] if name in arguments]
        if not bounds or bounds != sorted(bounds):
            raise RefusedError("give min_value, max_value or both, with min_value the lower.")
    return Rule(_in_words(kind, names, given), kind.title().replace("_", ""), arguments, names)


def _argument(name: str, value: Any, columns: list[Column], form: Form) -> Any:
    if name in _ONE + _PAIR + _MANY:
        return value
    if name == "value_set":
        return plain_list(value, sort_of(columns[0]), name)
    if name == "regex":
        return bounded_regex(value)
    if name == "ignore_row_if":
        if value not in (skips := _SKIPS[form.needs[0]]):
            raise RefusedError(f"ignore_row_if has {quoted(value)}. {suggest(quoted(value), skips)}")
        return value
    value = plain(value, "flag" if name in ("strict_min", "strict_max", "or_equal") else "number", name)
    if name == "mostly" and not 0 <= value <= 1:
        raise RefusedError(f"mostly is {value}. Give a share from 0 to 1.")
    return value


def _in_words(kind: str, names: list[str], given: Mapping[str, Any]) -> str:
    """For an expectation without a description: 'population values to be at most 5,000'."""
    terms = []
    for end, words in (("min", ("at least", "over")), ("max", ("at most", "under"))):
        if f"{end}_value" in given:
            terms.append(f"{words[given.get(f'strict_{end}', False)]} {given[f'{end}_value']:,.10g}")
    terms += [quoted(given[name]) for name in ("value", "value_set", "regex", "sum_total") if name in given]
    action = kind.removeprefix("expect_").removeprefix("column_").removesuffix("_between").replace("_", " ")
    if "greater" in action:
        return f"{names[0]} to be {'at least' if given.get('or_equal') else 'over'} {names[1]}" + _mostly(given)
    return " ".join(filter(None, [" and ".join(names), action, " and ".join(terms)])) + _mostly(given)


def _mostly(given: Mapping[str, Any]) -> str:
    return f" in {100 * given['mostly']:g}% of rows" if given.get("mostly", 1) < 1 else ""
