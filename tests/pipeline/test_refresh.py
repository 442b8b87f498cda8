"""Only what depends on a change is recomputed, and the Dagster instance shows it."""

import shutil

import dagster as dg
import pandas as pd
import pytest

from assets.build.builder import Builder
from assets.build.plan import make_plan
from countycast.files.paths import sha256
from countycast.project.model import load_project
from countycast.project.stages import PUBLISHED
from countycast.release.staging import Staging
from pipeline.definitions import build_definitions
from pipeline.instance import open_instance
from tests.support import DEMO, TOTALS, release_bytes, run_given, run_project


def edit(path, old, new):
    assert old in path.read_text()
    path.write_text(path.read_text().replace(old, new))


def last_run(out):
    """The metadata of each asset that the last run materialised."""
    with open_instance(out) as instance:
        events = instance.all_logs(instance.get_runs(limit=1)[0].run_id, dg.DagsterEventType.ASSET_MATERIALIZATION)
    made = [event.asset_materialization for event in events]
    return {m.asset_key.to_user_string(): {name: entry.value for name, entry in m.metadata.items()} for m in made}


def test_a_change_to_the_taz_table_recomputes_no_county_or_town(demo_copy):
    project, out = demo_copy
    edit(project.with_name("made-up-taz.csv"), "101,0300100010,27.5", "101,0300100010,57.5")
    assert run_project(project, out) == 0
    touched = {
        "taz",
        "taz_parts",
        "taz_households",
        "taz_employment",
        "taz_population",
        "adjustments",
        "checks",
        "release",
    }
    assert set(last_run(out)) == touched
    assert len(list((out / "releases").iterdir())) == 2


def test_a_setting_recomputes_only_its_stage_and_what_follows(demo_copy):
    project, out = demo_copy
    edit(project, "[taz]", "[taz]\ndecline_zones = 2")
    stale = Builder(make_plan(load_project(project)), out).stale()
    assert stale == ["taz_parts", "taz_households", "taz_employment", "taz_population", "adjustments", "checks"]


@pytest.mark.parametrize("change", ["", "# A comment changes nothing.\n"])
def test_with_nothing_changed_there_is_no_new_release(demo_copy, capsys, change):
    project, out = demo_copy
    project.write_text(change + project.read_text())
    assert run_project(project, out) == 0
    assert "Nothing has changed" in capsys.readouterr().out
    assert len(list((out / "releases").iterdir())) == 1


def test_a_damaged_release_is_published_anew(tmp_path):
    assert run_given(tmp_path, TOTALS) == 0
    whole = release_bytes(tmp_path / "out")
    (tmp_path / "out" / "current" / "county_totals.parquet").unlink()
    assert run_given(tmp_path, TOTALS) == 0
    assert release_bytes(tmp_path / "out") == whole


def test_every_table_is_an_asset_with_its_schema_lineage_and_preview(demo_run, tmp_path):
    out = shutil.copytree(demo_run.out, tmp_path / "out", symlinks=True)
    shown = last_run(out)
    definitions = build_definitions(Builder(make_plan(load_project(DEMO / "project.toml")), out))
    specs = {spec.key.to_user_string(): spec for spec in definitions.resolve_all_asset_specs()}
    assert set(PUBLISHED) - set(shown) == {"town_job_totals"}
    for name in set(shown) - {"release"}:
        stored = pd.read_parquet(Staging(out).path(name))
        assert specs[name].description
        assert specs[name].code_version
        assert shown[name]["dagster/row_count"] == len(stored)
        assert [column.name for column in shown[name]["dagster/column_schema"].columns] == list(stored)
    assert "Alder County" in shown["county_totals"]["preview"]
    assert shown["county_totals"]["population, first year"] == pytest.approx(452_207)
    lineage = shown["state_cohorts"]["dagster/column_lineage"].deps_by_column["population"]
    assert [(dep.asset_key.path, dep.column_name) for dep in lineage] == [(["county_cohorts"], "population")]

    (file,) = (dep.asset_key for dep in specs["population"].deps)
    with open_instance(out) as instance:
        seen = instance.fetch_observations(file, limit=1).records[0].asset_observation.metadata
    assert (seen["sha256"].value, seen["vintage"].value) == (sha256(DEMO / "made-up-cc-est2024-agesex.csv"), "2024")
