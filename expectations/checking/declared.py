"""The suites that follow from a table's declaration."""

import sys

import pandas as pd

from countycast.core.declaration import Column, Table
from countycast.core.keys import repeats
from expectations.checking.suite import Rule, Suite, Validation, between, holds, one_of

_LARGEST = sys.float_info.max


def declared_suites(table: Table) -> list[Suite]:
    def schema(**tables: pd.DataFrame) -> Validation:
        found = tables[table.name].dtypes.astype(str)
        declared = pd.Series({column.name: column.dtype for column in table.columns})
        frame = pd.DataFrame({"declared": declared, "found": found}).fillna("none").reset_index(names="column")
        frame["same"] = frame["declared"] == frame["found"]
        return Validation(frame, ["column"], [holds("the declared columns and types", "same", ["declared", "found"])])

    def values(**tables: pd.DataFrame) -> Validation:
        frame = tables[table.name]
        rules = [rule for column in table.columns for rule in _column_rules(column)]
        if table.key:
            # ExpectCompoundColumnsToBeUnique overlooks keys with an empty part.
            frame = frame.assign(only_once=~repeats(frame, table.key))
            rules.append(holds("each key once", "only_once"))
        if not table.may_be_empty:
            rules.append(Rule("at least one row", "ExpectTableRowCountToBeBetween", {"min_value": 1}))
        return Validation(frame, table.key or ["kind", "geoid"], rules)

    about_values = "Keys are unique, and values are present, finite and within their bounds."
    return [
        Suite("schema", "The columns and their types are the declared ones.", "error", schema, (table.name,)),
        Suite("values", about_values, "error", values, (table.name,)),
    ]


def _column_rules(column: Column) -> list[Rule]:
    name, rules = column.name, []
    if not column.nullable:
        rules.append(Rule(f"{name} is present", "ExpectColumnValuesToNotBeNull", {"column": name}, [name]))
    if column.allowed:
        rules.append(one_of(f"{name} is a known value", name, column.allowed, [name]))
    elif column.digits:
        pattern = "|".join(rf"^\d{{{digits}}}$" for digits in column.digits)
        rules.append(
            Rule(f"{name} is a code", "ExpectColumnValuesToMatchRegex", {"column": name, "regex": pattern}, [name])
        )
    elif column.kind in ("number", "integer"):
        # An open end would let infinity through.
        low, high = -_LARGEST if column.low is None else column.low, _LARGEST if column.high is None else column.high
        if column.high is not None:
            text = f"between {low:g} and {high:g}"
        else:
            text = "finite" + (
                "" if column.low is None else " and not negative" if low == 0 else f" and {low:g} or more"
            )
        rules.append(between(f"{name} is {text}", name, low, high))
    return rules
