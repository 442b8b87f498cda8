"""Nothing unchecked is published, however the release asset is started."""

import shutil
from dataclasses import replace

import dagster as dg
import pandas as pd
import pytest

from assets.build.builder import Builder
from assets.build.graph import Watcher
from assets.build.plan import Plan, make_plan
from assets.release import release
from countycast.core.errors import CheckError
from countycast.project.model import load_project
from countycast.release.staging import Staging, describe_failure
from pipeline.definitions import build_definitions
from tests.expectations.corruptions import ERRORS

RELEASE = dg.AssetSelection.assets("release")


def materialise(plan, out, selection, watcher=None):
    definitions = build_definitions(Builder(plan, out), watcher)
    quiet = {"loggers": {"console": {"config": {"log_level": "CRITICAL"}}}}
    return dg.materialize(
        list(definitions.assets), selection=selection, run_config=quiet, resources=definitions.resources
    )


class Published:
    """A private copy of the demo with one release."""

    def __init__(self, project, out):
        self.project, self.out = project, out
        self.staging, self.before = Staging(self.out), self.state()

    @property
    def plan(self):
        return make_plan(load_project(self.project))

    def damaged(self, case):
        plan = self.plan
        step = plan.steps[case.table]
        faulty = case.damage(self.staging.read(step.table))
        return Plan(plan.project, plan.steps | {case.table: replace(step, build=lambda: faulty, description="Damaged")})

    def state(self):
        return (self.out / "current").readlink(), {p: p.read_bytes() for p in (self.out / "releases").glob("*/*")}

    def refuses(self, message, plan=None):
        with pytest.raises(CheckError, match=message):
            release(Builder(plan or self.plan, self.out))
        return self.state() == self.before


@pytest.fixture
def published(demo_copy):
    return Published(*demo_copy)


def first_errors(builder):
    for name in builder.stale():
        builder.build(name)
        if errors := [row for check in builder.plan.checks[name] for row in builder.check(name, check).errors]:
            return errors
    return []


@pytest.mark.parametrize("case", ERRORS, ids=lambda case: f"{case.table}-{case.suite}")
def test_a_corrupted_table_fails_its_suite_and_nothing_is_published(published, case):
    plan = published.damaged(case)
    errors = first_errors(Builder(plan, published.out))
    assert case.names in "\n".join(describe_failure(row) for row in errors if row["suite"] == case.suite)
    assert published.refuses(f"{case.guards or case.table}, suite {case.suite}", plan)


def test_a_failed_check_stops_the_run_and_the_release_asset_started_alone(published):
    plan, watcher = published.damaged(ERRORS[0]), Watcher()
    with pytest.raises(dg.DagsterError):
        materialise(plan, published.out, dg.AssetSelection.assets("county_cohorts").downstream(), watcher)
    assert {row["table"] for row in watcher.failures} == {"county_cohorts"}
    with pytest.raises(CheckError, match="county_cohorts, suite values"):
        materialise(plan, published.out, RELEASE)
    assert published.state() == published.before


def test_a_table_of_the_wrong_schema_is_not_published(published):
    path, watcher = published.staging.path("state_totals"), Watcher()
    pd.read_parquet(path).astype({"year": float}).to_parquet(path)
    with pytest.raises(dg.DagsterError):
        materialise(published.plan, published.out, dg.AssetSelection.checks_for_assets("state_totals"), watcher)
    assert watcher.failures[0]["failing_keys"] == "column year (declared int64, found float64)"
    assert published.refuses("suite schema")


def test_the_release_asset_alone_publishes_checked_tables(published):
    assert materialise(published.plan, published.out, RELEASE).success


def test_a_table_edited_after_its_checks_is_refused(published):
    path = published.staging.path("town_totals")
    pd.read_parquet(path).assign(name="Edited").to_parquet(path)
    assert published.refuses("town_totals has not passed its suite")
    materialise(published.plan, published.out, dg.AssetSelection.checks_for_assets("town_totals"))
    assert published.refuses("town_totals is not the table that its asset built")


def test_a_table_built_without_its_checks_is_refused(published):
    path = published.project.with_name("made-up-sub-est2024.csv")
    path.write_text(path.read_text().replace("Brindle", "Bramble"))
    assert published.refuses("town_population is stale")
    materialise(published.plan, published.out, dg.AssetSelection.assets("town_population").without_checks())
    assert published.refuses("town_population has not passed its suite")
    materialise(published.plan, published.out, dg.AssetSelection.assets("town_population"))
    assert published.refuses("boundaries is stale")


@pytest.mark.parametrize(
    ("history", "message"), [("[2014, 2024]", "is stale"), ("[2020, 2024]", "has not passed its suite")]
)
def test_tables_built_or_checked_under_other_settings_are_refused(published, history, message):
    published.project.write_text(published.project.read_text().replace(history, "[2021, 2024]"))
    assert published.refuses(message)


def test_nothing_built_means_nothing_published(published):
    shutil.rmtree(published.staging.folder)
    assert published.refuses("has not been built")
