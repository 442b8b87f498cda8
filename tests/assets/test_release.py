"""Nothing unchecked is published, however the release asset is started."""

import shutil
from dataclasses import replace

import dagster as dg
import pandas as pd
import pytest

from assets.graph import Watcher
from assets.plan import Plan, make_plan
from countycast.errors import CheckError
from countycast.project import load_project
from countycast.release.staging import Staging, describe_failure
from countycast.tables.outputs import PUBLISHED
from pipeline.definitions import build_definitions
from tests.expectations.corruptions import ERRORS
from tests.support import copy_demo

RELEASE = dg.AssetSelection.assets("release")


def materialise(plan, out, selection=None, watcher=None):
    assets = build_definitions(plan, out, watcher).assets
    quiet = {"loggers": {"console": {"config": {"log_level": "CRITICAL"}}}}
    return dg.materialize(list(assets), selection=selection, run_config=quiet)


@pytest.fixture(scope="module")
def first_run(tmp_path_factory):
    folder = tmp_path_factory.mktemp("published")
    return folder, materialise(make_plan(load_project(copy_demo(folder))), folder / "out")


class Published:
    """A private copy of the demo with one release."""

    def __init__(self, folder):
        self.project, self.out = folder / "demo" / "project.toml", folder / "out"
        self.staging, self.before = Staging(self.out), self.state()

    @property
    def plan(self):
        return make_plan(load_project(self.project))

    def state(self):
        return (self.out / "current").readlink(), {p: p.read_bytes() for p in (self.out / "releases").glob("*/*")}

    def refuses(self, message):
        with pytest.raises(CheckError, match=message):
            materialise(self.plan, self.out, RELEASE)
        return self.state() == self.before


@pytest.fixture
def published(first_run, tmp_path):
    return Published(shutil.copytree(first_run[0], tmp_path / "copy", symlinks=True))


@pytest.mark.parametrize("case", ERRORS, ids=lambda case: f"{case.table}-{case.suite}")
def test_a_corrupted_table_fails_its_suite_and_nothing_is_published(published, case):
    plan, watcher = published.plan, Watcher()
    step = plan.steps[case.table]
    faulty = case.damage(published.staging.read(step.table))
    plan = Plan(plan.project, plan.steps | {case.table: replace(step, build=lambda: faulty)})
    with pytest.raises(dg.DagsterError):
        materialise(plan, published.out, dg.AssetSelection.assets(case.table).downstream(), watcher)
    assert case.names in "\n".join(describe_failure(row) for row in watcher.failures if row["suite"] == case.suite)
    assert published.refuses(f"{case.guards or case.table}, suite {case.suite}")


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
    assert published.refuses("zone_totals is stale")


def test_tables_built_under_other_settings_are_refused(published):
    published.project.write_text(published.project.read_text().replace("[2020, 2024]", "[2021, 2024]"))
    assert published.refuses("is stale")


def test_nothing_built_means_nothing_published(published):
    shutil.rmtree(published.staging.folder)
    assert published.refuses("has not been built")


def test_every_table_is_an_asset_with_a_description_schema_and_row_count(first_run):
    folder, result = first_run
    definitions = build_definitions(make_plan(load_project(folder / "demo" / "project.toml")), folder / "out")
    specs = {spec.key.to_user_string(): spec for spec in definitions.resolve_all_asset_specs()}
    assert set(PUBLISHED) < set(specs)
    for name in set(specs) - {"release"}:
        stored = pd.read_parquet(Staging(folder / "out").path(name))
        (event,) = (e for e in result.get_asset_materialization_events() if e.asset_key.to_user_string() == name)
        metadata = event.materialization.metadata
        assert specs[name].description
        assert metadata["dagster/row_count"].value == len(stored)
        assert [column.name for column in metadata["dagster/column_schema"].value.columns] == list(stored)
    assert dg.AssetKey("deaths") in [dep.asset_key for dep in specs["survival_rates"].deps]
