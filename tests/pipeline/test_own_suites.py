"""The project's own suites, from `[checks]` to `verify`. Every suite here is made up and harmless."""

import json
import shutil

import pandas as pd
import pytest

from assets.build.builder import Builder
from assets.build.graph import Watcher, build_assets
from assets.build.plan import make_plan
from countycast.files.paths import sha256
from countycast.project.model import load_project
from countycast.release.manifest import content_hash
from expectations.checking import runner
from pipeline import automation
from pipeline.cli import main
from tests.support import grid, rows, run_project, write_project

MARKUP = "<i>made-up</i>"
TOWNS = grid(geoid=["0300100001", "0300100002"], year=[2020, 2025], name=MARKUP).assign(population=[40, 45, 60, 55])
COUNTY = grid(geoid="03001", year=[2020, 2025], population=100)


def expect(kind, severity="critical", description=None, **kwargs):
    return {"type": f"expect_{kind}", "kwargs": kwargs, "severity": severity, "description": description}


def ceiling(most, **others):
    return expect("column_values_to_be_between", column="population", max_value=most, **others)


def save(file, *expectations):
    file.write_text(json.dumps({"name": "made up", "expectations": expectations}))


def towns_project(folder, entry='town_totals = "ceiling.json"'):
    settings = f"base_year = 2020\nend_year = 2025\n[checks]\n{entry}"
    return write_project(folder, settings, given={"county_totals": COUNTY, "town_totals": TOWNS})


def printed(capsys):
    return " ".join("".join(capsys.readouterr()).split())


@pytest.fixture(scope="module")
def warned(tmp_path_factory):
    """A release whose own suite fails only where it is marked as a warning."""
    folder = tmp_path_factory.mktemp("warned")
    save(
        folder / "ceiling.json",
        ceiling(60),
        ceiling(50, severity="warning", description=f"{MARKUP} costs $5\x1b[0m"),
        expect("column_values_to_be_in_set", "warning", column="name", value_set=[f"{MARKUP}?"]),
        expect("column_distinct_values_to_equal_set", "info", column="name", value_set=[f"{MARKUP}!"]),
    )
    save(folder / "soft.json", ceiling(1))
    entry = 'town_totals = ["ceiling.json", { path = "soft.json", severity = "warning" }]'
    assert run_project(towns_project(folder, entry), folder / "out") == 0
    return folder / "out" / "current"


def reseal(release, edit=lambda manifest: None):
    """Make the manifest agree with the files, as whoever wrote the release could."""
    manifest = json.loads((release / "manifest.json").read_text())
    for entry in manifest["files"].values():
        entry["sha256"] = sha256(release / entry["file"])
    edit(manifest)
    manifest["id"] = manifest["id"][:-8] + content_hash(manifest)
    (release / "manifest.json").write_text(json.dumps(manifest))


def test_a_ceiling_passes_then_blocks_when_lowered_and_verify_reruns_it_without_the_file(tmp_path, capsys):
    project, out, file = towns_project(tmp_path), tmp_path / "out", tmp_path / "ceiling.json"
    save(file, ceiling(60))
    assert run_project(project, out) == 0
    first = (out / "current").resolve()
    assert run_project(project, out) == 0
    assert "Nothing has changed" in printed(capsys)

    save(file, ceiling(59))
    assert "town_totals" in Builder(make_plan(load_project(project)), out).stale()
    assert run_project(project, out) == 1
    assert (
        'town_totals, suite own_ceiling: expected "population values to be at most 59", but 1 of 4 rows fail'
        in printed(capsys)
    )
    assert (out / "current").resolve() == first

    save(file, ceiling(70))
    assert run_project(project, out) == 0
    assert "population values to be at most 70" in set(pd.read_parquet(out / "current/checks.parquet")["expectation"])
    assert main(["diff", str(first), str(out)]) == 0
    assert "checks on town_totals: ceiling.json changed" in printed(capsys)

    file.unlink()
    assert main(["verify", str(first)]) == 0
    assert "Of the project's own: town_totals.own_ceiling." in printed(capsys)
    save(first / "town_totals.own_ceiling.json", ceiling(59))
    reseal(first)
    assert main(["verify", str(first)]) == 1
    assert "at most 59" in printed(capsys)


def test_warnings_do_not_block_and_their_text_stays_text(warned, tmp_path, monkeypatch):
    checks = pd.read_parquet(warned / "checks.parquet").query("suite.str.startswith('own_')")
    assert sorted(zip(checks["severity"], checks["success"], strict=True)) == [("error", 1)] + [("warning", 0)] * 4
    assert f"{MARKUP} costs $5?[0m" in set(checks["expectation"])

    monkeypatch.delattr(runner, "_passing")  # an audit takes no shortcut
    assert main(["verify", str(warned), "--docs", str(tmp_path)]) == 0
    pages = {page: page.read_text() for page in (*tmp_path.rglob("*.html"), warned / "report.html")}
    assert not [page for page, text in pages.items() if MARKUP in text]
    assert any("&lt;i&gt;made-up&lt;/i&gt; costs &#36;5" in text for text in pages.values())


def with_a_query(release):
    save(release / "town_totals.own_ceiling.json", ceiling(60, row_condition="year > 0"))
    reseal(release)


def with_a_link(release):
    (release / "report.html").rename(release.parent / "report.html")
    (release / "report.html").symlink_to(release.parent / "report.html")


@pytest.mark.parametrize(
    ("change", "words"),
    [
        (
            with_a_query,
            "Refused, and not run: town_totals.own_ceiling.json: expectation 1: its row_condition is a query",
        ),
        (with_a_link, "report.html is outside the release"),
        (lambda r: reseal(r, lambda m: m["files"]["report.html"].update(file="../a")), "../a is outside the release"),
        (lambda r: reseal(r, lambda m: m["suites"][0].update(file="../a.json")), "../a.json was not run"),
        (lambda r: reseal(r, lambda m: m["suites"][0].update(suite="../a")), "list of suites is damaged"),
    ],
)
def test_verify_keeps_to_the_data_in_the_release(warned, tmp_path, capsys, change, words):
    release = shutil.copytree(warned, tmp_path / "release")
    change(release)
    assert main(["verify", str(release)]) == 1
    assert words in printed(capsys)


@pytest.mark.parametrize(
    ("entry", "words"),
    [
        ('town_total = "ceiling.json"', 'Did you mean "town_totals"?'),
        ('town_totals = "absent.json"', '[checks] town_totals: no file matches "absent.json"'),
        ('town_totals = { path = "ceiling.json", severity = "low" }', "'error' or 'warning'"),
    ],
)
def test_a_wrong_entry_is_refused_before_any_work(tmp_path, capsys, entry, words):
    save(tmp_path / "ceiling.json", ceiling(60))
    assert run_project(towns_project(tmp_path, entry), tmp_path / "out") == 2
    assert words in printed(capsys)


def test_verify_names_what_it_cannot_rerun_and_confidential_figures_stay_apart(tmp_path, capsys):
    town, years = "0300100001", [2020, 2030]
    inputs = {
        "town_jobs": grid(geoid=[town], sector="mill", year=2020, jobs=251_003),
        "town_zones": rows("geoid zone", [town, "North"]),
    }
    given = {"county_employment": grid(geoid="03001", year=years, sector="mill", jobs=700_001)}
    settings = "base_year = 2020\nend_year = 2030\n[employment]\nconfidential = true\n[checks]\n"
    settings += 'town_employment = "jobs.json"\ntown_jobs = "jobs.json"'
    save(tmp_path / "jobs.json", expect("column_max_to_be_between", "warning", column="jobs", max_value=123_457))
    assert run_project(write_project(tmp_path, settings, inputs, given), tmp_path / "out") == 0
    capsys.readouterr()
    assert main(["verify", str(tmp_path / "out")]) == 0
    assert "town_employment.own_jobs. Not run again, since their tables are not here: town_jobs.own_jobs." in printed(
        capsys
    )

    shared = shutil.copytree(tmp_path / "out" / "current", tmp_path / "elsewhere" / "a" / "release")
    assert not list(shared.glob("*.own_*"))
    checks = pd.read_parquet(shared / "checks.parquet").query("suite == 'own_jobs'")
    assert len(checks) == 2
    assert not any(letter in checks.to_csv(index=False) for letter in "23456789")
    assert main(["verify", str(shared)]) == 0
    assert "not here: town_employment.own_jobs, town_jobs.own_jobs." in printed(capsys)


def test_a_suite_is_a_blocking_asset_check_and_the_sensor_watches_its_file(tmp_path):
    save(tmp_path / "ceiling.json", ceiling(60))
    project = load_project(towns_project(tmp_path))
    assets = build_assets(Builder(make_plan(project), tmp_path / "out"), Watcher())
    specs = {(spec.asset_key.path[0], spec.name): spec for one in assets for spec in getattr(one, "check_specs", ())}
    assert specs["town_totals", "own_ceiling"].blocking
    before = automation._content(project)
    save(tmp_path / "ceiling.json", ceiling(59))
    assert automation._content(project) != before
