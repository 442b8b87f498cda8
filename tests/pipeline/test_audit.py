"""`verify`, `diff` and `prune`."""

import json
import shutil

import pandas as pd
import pytest

from countycast.files.paths import sha256
from countycast.release.manifest import content_hash
from pipeline.cli import main
from tests.support import TOTALS, run_given


@pytest.fixture
def release(demo_run, tmp_path):
    """Away from its project and its output folder, as an auditor receives it."""
    return shutil.copytree(demo_run.out / "current", tmp_path / "release")


def alter(release):
    towns = pd.read_parquet(release / "town_totals.parquet")
    towns.loc[1, "population"] += 1
    towns.to_parquet(release / "town_totals.parquet")


def forge(release):
    """Alter a value, and make the manifest agree with it, so that only a suite can tell."""
    alter(release)
    manifest = json.loads((release / "manifest.json").read_text())
    manifest["tables"]["town_totals"]["sha256"] = sha256(release / "town_totals.parquet")
    manifest["id"] = manifest["id"][:-8] + content_hash(manifest)
    (release / "manifest.json").write_text(json.dumps(manifest))


def rename_project(release):
    manifest = release / "manifest.json"
    manifest.write_text(manifest.read_text().replace("Demo country", "Real country"))


def test_every_suite_of_a_published_table_runs_again_from_the_release_alone(release, capsys):
    assert main(["verify", str(release)]) == 0
    checks = pd.read_parquet(release / "checks.parquet")
    published = checks[checks["table"].isin(path.stem for path in release.glob("*.parquet"))]
    suites = len(published.drop_duplicates(["table", "suite"])) + 2  # and the two of `checks` itself
    assert f"{suites} suites" in capsys.readouterr().out


@pytest.mark.parametrize(
    ("damage", "message"),
    [
        (alter, "town_totals.parquet was altered"),
        (forge, 'towns add to counties: population", but 1 of 25 rows fail: geoid 03001, year 2029'),
        (rename_project, "manifest.json was edited"),
        (lambda release: (release / "county_totals.parquet").unlink(), "county_totals.parquet is missing"),
        (lambda release: (release / "county_totals.parquet").write_bytes(b"x"), "county_totals.parquet was altered"),
        (lambda release: (release / "evidence.zip").write_bytes(b"x"), "evidence.zip was altered"),
        (lambda release: (release / "more.parquet").touch(), "more.parquet was added"),
        (lambda release: (release / "manifest.json").write_text("{"), "manifest.json is damaged"),
        (lambda release: (release / "manifest.json").unlink(), "no manifest.json"),
    ],
)
def test_any_difference_exits_1(release, capsys, damage, message):
    damage(release)
    assert main(["verify", str(release)]) == 1
    assert message in capsys.readouterr().err


def test_data_docs_show_each_suite(tmp_path):
    assert run_given(tmp_path, TOTALS) == 0
    assert main(["verify", str(tmp_path / "out"), "--docs", str(tmp_path / "docs")]) == 0
    assert "county_totals.plausible_growth" in (tmp_path / "docs" / "index.html").read_text()
    assert main(["verify", str(tmp_path / "out"), "--docs", str(tmp_path / "out" / "current" / "docs")]) == 2


def test_a_large_move_warns_diff_says_why_and_only_prune_deletes(tmp_path, capsys):
    out = tmp_path / "out"
    assert run_given(tmp_path, TOTALS) == 0
    first = (out / "current").resolve()
    assert run_given(tmp_path, TOTALS.assign(population=[5000, 5100, 5000, 5500])) == 0
    printed = " ".join(capsys.readouterr().out.split())
    assert f"Over 5% from release {first.name}: 03003 +10.0% in 2025." in printed

    assert main(["diff", str(first), str(out)]) == 0
    printed = " ".join(capsys.readouterr().out.split())
    assert "county_totals: county_totals.csv changed Settings: no change" in printed
    assert "03003 2025 5,000 5,500 +500 +10.0% 03001 2025 5,000 5,100 +100 +2.0%" in printed

    assert main(["prune", str(out), "--keep", "1"]) == 0
    assert list((out / "releases").iterdir()) == [(out / "current").resolve()] != [first]
