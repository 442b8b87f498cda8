"""The account of the method tells what ran, and nothing else."""

import json

from tests.support import account


def test_the_release_keeps_the_account_that_its_report_shows(demo_run):
    method = json.loads((demo_run.out / "current" / "manifest.json").read_text())["method"]
    assert "The mix of sectors stays as it is." in method
    assert any("by their jobs of the same sector" in sentence for sentence in method)
    report = (demo_run.out / "current" / "report.html").read_text().replace("&#39;", "'")
    assert all(sentence in report for sentence in method)


def test_the_mix_has_a_trend_with_a_history_but_not_from_one_year_of_qcew(demo, demo_copy):
    project, _ = demo_copy
    project.write_text(project.read_text().replace("[employment]", "[employment]\nhistory = [2014, 2024]"))
    assert "The mix of sectors follows its recent trend" in account(project)
    qcew = demo["qcew"][demo["qcew"]["year"] == demo["observed_employment"]["year"].max()]
    told = account(project, qcew=qcew)
    assert "The mix of sectors stays as it is." in told
    assert "recent trend" not in told


def test_without_taz_jobs_no_job_follows_its_sector(demo_copy):
    project, _ = demo_copy
    project.write_text("".join(line for line in project.read_text().splitlines(True) if "taz_jobs" not in line))
    told = account(project)
    assert "A town's jobs go to its TAZs by their acres" in told
    assert "same sector" not in told
