"""The one place where Great Expectations is called."""

import os
from functools import cache
from typing import Any

import great_expectations as gx
import pandas as pd
from great_expectations.data_context.types.base import ProgressBarsConfig

from countycast.errors import name_key
from expectations.suite import Rule, Scope, Suite, Validation, call_with

_SAMPLE = 5


@cache
def _batches() -> Any:
    os.environ["GX_ANALYTICS_ENABLED"] = "false"
    context = gx.get_context(mode="ephemeral")
    context.variables.progress_bars = ProgressBarsConfig(globally=False)
    return (
        context.data_sources.add_pandas("tables")
        .add_dataframe_asset("table")
        .add_batch_definition_whole_dataframe("all")
    )


def run_suite(suite: Suite, table: str, tables: dict[str, pd.DataFrame], scope: Scope) -> list[dict[str, Any]]:
    """The suite's rows of `checks`."""
    label = {"table": table, "suite": suite.name, "severity": suite.severity}
    try:
        validation = call_with(suite.prepare, tables, scope=lambda: scope)
    except (KeyError, TypeError, ValueError, AttributeError) as error:
        # A table too malformed to examine has failed; its schema and values suites say why.
        fault = f"it could not be evaluated ({type(error).__name__}: {error})"
        return [label | {"expectation": suite.description, "success": False, "observed": fault, "failing_keys": ""}]

    validation = validation._replace(frame=validation.frame.reset_index(drop=True))
    batch = _batches().get_batch({"dataframe": validation.frame})
    for number, rule in enumerate(validation.rules):
        rule.expectation.meta = {"rule": number}
    expectations = gx.ExpectationSuite(name=suite.name, expectations=[rule.expectation for rule in validation.rules])
    outcomes = batch.validate(expectations, result_format="SUMMARY").results
    by_rule = {outcome.expectation_config.meta["rule"]: outcome for outcome in outcomes}
    return [label | _row(rule, by_rule[number], validation) for number, rule in enumerate(validation.rules)]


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
    return {
        "expectation": rule.text,
        "success": bool(outcome.success),
        "observed": observed,
        "failing_keys": "; ".join(dict.fromkeys(keys)),
    }


def _name_row(row: dict[str, Any], validation: Validation, rule: Rule) -> str:
    def show(value: Any) -> str:
        return "empty" if pd.isna(value) else f"{value:.10g}" if isinstance(value, float) else str(value)

    key = name_key({name: row[name] for name in validation.key if name in row})
    values = ", ".join(f"{name} {show(row[name])}" for name in rule.shown if name not in validation.key)
    return f"{key} ({values})" if values else key
