"""The one place where Great Expectations validates.

Its cost is per expectation and per row. So it first judges each column's distinct values, and remembers the verdict.
Only a rule that fails there is run on every row, to count and name the rows. `verify` and the project's own suites
take no such shortcut.
"""

import os
from collections.abc import Callable, Hashable, Sequence
from functools import cache
from typing import Any

import numpy as np
import pandas as pd

from countycast.core.errors import name_key
from expectations.checking.advice import advise
from expectations.checking.suite import Rule, Scope, Suite, Validation, call_with

_SAMPLE = 5
_verdicts: dict[Hashable, bool] = {}


@cache
def _batches() -> Any:
    os.environ["GX_ANALYTICS_ENABLED"] = "false"
    import great_expectations as gx
    from great_expectations.data_context.types.base import ProgressBarsConfig

    context = gx.get_context(mode="ephemeral")
    context.variables.progress_bars = ProgressBarsConfig(globally=False)
    return (
        context.data_sources.add_pandas("tables")
        .add_dataframe_asset("table")
        .add_batch_definition_whole_dataframe("all")
    )


def expectation_suite(name: str, rules: Sequence[Rule]) -> Any:
    _batches()
    import great_expectations as gx

    expectations = [
        getattr(gx.expectations, rule.expectation)(**rule.arguments, description=rule.text, meta={"rule": number})
        for number, rule in enumerate(rules)
    ]
    return gx.ExpectationSuite(name=name, expectations=expectations)


def validate(name: str, frame: pd.DataFrame, rules: Sequence[Rule], detail: str) -> Any:
    batch = _batches().get_batch({"dataframe": frame})
    return batch.validate(expectation_suite(name, rules), result_format=detail)


def _outcomes(frame: pd.DataFrame, rules: Sequence[Rule], detail: str) -> list[Any]:
    found = validate("suite", frame, rules, detail).results if rules else []
    return sorted(found, key=lambda outcome: outcome.expectation_config.meta["rule"])


def _witnesses(rule: Rule, frame: pd.DataFrame) -> pd.Series | None:
    """Values of the rule's column that pass it only if all do. None if it must see the whole frame."""
    if "column" not in rule.arguments:
        return pd.Series([0]) if len(frame) and rule.arguments == {"min_value": 1} else None
    if rule.arguments["column"] not in frame or frame.empty:
        return None
    values = frame[rule.arguments["column"]]
    if rule.expectation == "ExpectColumnValuesToNotBeNull":
        return pd.Series([np.nan if values.hasnans else 0.0])
    if rule.expectation == "ExpectColumnValuesToBeBetween" and values.dtype.kind in "iuf":
        return pd.Series([values.min(), values.max()], dtype="Float64").astype(float)
    return pd.Series(values.unique())


def _passing(frame: pd.DataFrame, rules: Sequence[Rule]) -> list[bool]:
    questions: list[Hashable] = []
    new: dict[Hashable, tuple[Rule, pd.Series]] = {}
    for rule in rules:
        values = _witnesses(rule, frame)
        terms = repr({name: value for name, value in rule.arguments.items() if name != "column"})
        questions.append(
            None if values is None else (rule.expectation, terms, str(values.dtype), repr(values.tolist()))
        )
        if values is not None and questions[-1] not in _verdicts:
            new[questions[-1]] = rule, values
    if new:
        longest = max(len(values) for _, values in new.values())
        columns, asked = {}, []
        for number, (rule, values) in enumerate(new.values()):
            columns[f"column {number}"] = values.array.take(np.arange(longest) % len(values))
            column = {"column": f"column {number}"} if "column" in rule.arguments else {}
            asked.append(rule._replace(arguments=rule.arguments | column))
        outcomes = _outcomes(pd.DataFrame(columns), asked, "BOOLEAN_ONLY")
        _verdicts.update((question, bool(outcome.success)) for question, outcome in zip(new, outcomes, strict=True))
    return [_verdicts.get(question, False) for question in questions]


def prepare(suite: Suite, tables: dict[str, pd.DataFrame], scope: Callable[[], Scope]) -> Validation | str:
    """What to validate, or why a table is too malformed to examine. Its schema and values suites then say more."""
    try:
        validation = call_with(suite.prepare, tables, scope=scope)
    except (KeyError, TypeError, ValueError, AttributeError) as error:
        return f"it could not be evaluated ({type(error).__name__}: {error})"
    return validation._replace(frame=validation.frame.reset_index(drop=True))


def run_suite(
    suite: Suite, table: str, tables: dict[str, pd.DataFrame], scope: Callable[[], Scope], every_row: bool = False
) -> list[dict[str, Any]]:
    """The suite's rows of `checks`."""
    label = {"table": table, "suite": suite.name, "severity": suite.severity}
    validation = prepare(suite, tables, scope)
    if isinstance(validation, str):
        return [
            label | {"expectation": suite.description, "success": False, "observed": validation, "failing_keys": ""}
        ]

    frame, rules = validation.frame, validation.rules
    passing = [False] * len(rules) if every_row else _passing(frame, rules)
    doubtful = iter(
        _outcomes(frame, [rule for rule, passes in zip(rules, passing, strict=True) if not passes], "SUMMARY")
    )
    rows = []
    for rule, passes in zip(rules, passing, strict=True):
        observed = f"0 of {len(frame):,} rows fail" if "column" in rule.arguments else f"found {len(frame)}"
        passed = {"success": True, "observed": observed, "failing_keys": ""}
        rows.append(label | {"expectation": rule.text} | (passed if passes else _row(rule, next(doubtful), validation)))
    return rows


def _row(rule: Rule, outcome: Any, validation: Validation) -> dict[str, Any]:
    result = outcome.result
    if "unexpected_count" in result:
        observed = f"{result['unexpected_count']:,} of {result['element_count']:,} rows fail"
    elif "observed_value" in result:
        observed = f"found {result['observed_value']}"
    else:
        observed = "it could not be evaluated"
    failing = validation.frame.loc[(result.get("partial_unexpected_index_list") or [])[:_SAMPLE]]
    keys = [_name_row(row, validation, rule) for row in failing.to_dict("records")]
    row = {"success": bool(outcome.success), "observed": observed, "failing_keys": "; ".join(dict.fromkeys(keys))}
    return row | (advise(rule, validation.frame) if keys else {})


def _name_row(row: dict[str, Any], validation: Validation, rule: Rule) -> str:
    def show(value: Any) -> str:
        return "empty" if pd.isna(value) else f"{value:.10g}" if isinstance(value, float) else str(value)

    key = name_key({name: row[name] for name in validation.key if name in row})
    values = ", ".join(f"{name} {show(row[name])}" for name in rule.shown if name not in validation.key)
    return f"{key} ({values})" if values else key
