import json
from importlib import import_module
from pathlib import Path

import pandas as pd
import pytest

from assets.build.builder import Builder
from assets.build.plan import make_plan
from countycast.project.model import load_project
from countycast.project.stages import SENSITIVE
from expectations.checking.catalogue import SUITES
from expectations.checking.runner import run_suite
from expectations.checking.suite import Scope
from tests.expectations.corruptions import ERRORS, WARNINGS, more
from tests.support import DEMO

for own in sorted(Path(__file__).parent.glob("corruptions_*.py")):
    ERRORS += import_module(f"tests.expectations.{own.stem}").ERRORS
PLAN = Builder(make_plan(load_project(DEMO / "project.toml")), Path()).plan


def check_of(table, suite):
    return next(check for check in PLAN.checks[table] if check.suite.name == suite)


def failures(demo, table, suite, damage, scope=PLAN.scope, guards=""):
    check, tables = check_of(guards or table, suite), demo | {table: damage(demo[table])}
    rows = run_suite(check.suite, table, {name: tables[name] for name in check.tables}, lambda: scope)
    return [row for row in rows if not row["success"]]


def test_every_suite_has_a_corruption():
    covered = [check_of(case.guards or case.table, case.suite).suite for case in ERRORS + WARNINGS]
    # The demo's jobs are public, so that one has its fault in test_confidential.py.
    assert [suite.prepare.__name__ for suite in SUITES if suite not in covered] == ["sectors_add_to_towns"]


@pytest.mark.parametrize("case", WARNINGS, ids=lambda case: f"{case.table}-{case.suite}")
def test_an_implausible_result_warns(demo, case):
    (row,) = failures(demo, case.table, case.suite, case.damage, guards=case.guards)
    assert row["severity"] == "warning"
    assert case.names in row["failing_keys"]
    assert row["remedy"]
    assert "{" not in row["problem"] + row["places"]
    codes = [code for code, _ in json.loads(row["places"])]
    assert len(codes) == len(set(codes)) > 0


def test_no_warning_reads_a_table_that_may_be_confidential():
    """`checks` names all of a warning's places, with their figures."""
    read = {table for suite in SUITES if suite.severity == "warning" for table in (*suite.needs, *suite.wants)}
    assert not read & set(SENSITIVE)


def test_only_given_tables_get_slack_for_rounding(demo):
    def rounded(frame):
        return frame.round({"population": 0})

    given = Scope(PLAN.years, ["town_totals"])
    assert failures(demo, "town_totals", "towns_add_to_counties", rounded)
    assert not failures(demo, "town_totals", "towns_add_to_counties", rounded, given)
    assert failures(demo, "town_totals", "towns_add_to_counties", more("population"), given)


@pytest.mark.parametrize("suite", ["schema", "values", "towns_add_to_counties"])
def test_a_table_without_a_column_fails_and_does_not_crash(demo, suite):
    assert failures(demo, "town_totals", suite, lambda frame: frame.drop(columns="population"))


def test_a_total_beside_its_sectors_would_count_jobs_twice(demo):
    def with_total(jobs):
        return pd.concat([jobs, jobs[jobs["sector"] == "retail"].assign(sector="total")])

    assert "no total beside the sectors that it sums" in [
        row["expectation"] for row in failures(demo, "zone_employment", "complete", with_total)
    ]
