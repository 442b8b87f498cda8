"""A suite's rows of `checks`, whether it is built in or the project's own."""

from collections.abc import Callable
from typing import Any

import pandas as pd

from expectations.checking.runner import run_suite
from expectations.checking.suite import Scope, Suite
from expectations.own.suites import OwnSuite

Rows = list[dict[str, Any]]


def results(
    suite: Suite | OwnSuite, table: str, tables: dict[str, pd.DataFrame], scope: Callable[[], Scope], every_row: bool
) -> Rows:
    if isinstance(suite, OwnSuite):
        return suite.run(tables, scope)
    return run_suite(suite, table, tables, scope, every_row=every_row)


def withheld(suite: Suite | OwnSuite, rows: Rows) -> Rows:
    """What may be published of a suite that saw a confidential table. A user's bounds and words can be figures too."""
    if not isinstance(suite, OwnSuite):
        return [row | {"failing_keys": "", "problem": None, "places": None} for row in rows]
    hidden = {"observed": "the result is confidential", "failing_keys": ""}
    return [row | hidden | {"expectation": f"confidential expectation {n}"} for n, row in enumerate(rows, 1)]
