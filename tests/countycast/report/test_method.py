"""The account of the method tells what ran, and nothing else."""

import json

from tests.support import DEMO, account, copy_demo


def test_the_release_keeps_the_account_that_its_report_shows(demo_run):
    method = json.loads((demo_run.out / "current" / "manifest.json").read_text())["method"]
    assert any(sentence.startswith("The mix of sectors follows its recent trend") for sentence in method)
    assert any("by their jobs of the same sector" in sentence for sentence in method)
    report = (demo_run.out / "current" / "report.html").read_text().replace("&#39;", "'")
    assert all(sentence in report for sentence in method)


def demo_without(folder, *keys):
    project = copy_demo(folder)
    project.write_text("".join(line for line in project.read_text().splitlines(True) if not line.startswith(keys)))
    return project


def test_one_year_of_qcew_has_no_trend(demo):
    qcew = demo["qcew"][demo["qcew"]["year"] == demo["observed_employment"]["year"].max()]
    told = account(DEMO / "project.toml", qcew=qcew)
    assert "The mix of sectors stays as it is." in told
    assert "recent trend" not in told


def test_without_a_history_or_jobs_below_the_town_no_trend_or_sector_is_followed(tmp_path):
    told = account(demo_without(tmp_path, "taz_jobs", "block_jobs", "history = [2014"))
    assert "The mix of sectors stays as it is." in told
    assert "A town's jobs go to its TAZs by their households" in told
    assert "same sector" not in told
