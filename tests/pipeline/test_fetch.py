import hashlib
import json
import re
from types import SimpleNamespace

import dagster as dg
import pytest

from countycast.fetch import download
from countycast.project.model import load_project
from pipeline.automation import fetch_schedule
from pipeline.cli import main
from tests.census_site import census_site, late, vintage
from tests.support import pick, read, release_tables, run_project

TOWNS = "sub-est2024_23.csv"
EARLIER = "cc-est2019-agesex-23.csv"
OLDEST = "co-est2009-alldata.csv"
NATION = "np2023_d1_mid.csv"


@pytest.fixture
def site(tmp_path, monkeypatch):
    monkeypatch.setenv("NO_PROXY", "127.0.0.1")
    with census_site() as served:
        served.waits = []
        monkeypatch.setattr(download, "time", SimpleNamespace(sleep=served.waits.append))
        assert main(["init", str(tmp_path), "--state", "me"]) == 0
        with (tmp_path / "project.toml").open("a") as project:
            project.write(f'base_url = "{served.address}"\n')
        yield served


def held(folder):
    return {path.name for path in (folder / "data").iterdir()}


def test_from_init_to_towns_and_on_to_the_next_vintage(site, tmp_path, capsys):
    assert run_project(tmp_path, tmp_path / "out") == 2
    assert "countycast fetch" in capsys.readouterr().err
    assert main(["fetch", str(tmp_path)]) == 0
    assert "States: ME.  Years: 2020 to 2024." in capsys.readouterr().out
    record = json.loads((tmp_path / "data" / "downloads.json").read_text())
    assert {name: entry["sha256"] for name, entry in record.items()} == {
        name: hashlib.sha256(body).hexdigest() for name, body in site.files.items()
    }
    assert record[TOWNS]["address"].endswith(f"/programs-surveys/popest/datasets/2020-2024/cities/totals/{TOWNS}")
    assert run_project(tmp_path, tmp_path / "out") == 0
    assert sorted(set(release_tables(tmp_path / "out")["town_totals"]["year"])) == list(range(2024, 2051))

    site.files |= vintage(2025)
    schedule = fetch_schedule(load_project(tmp_path / "project.toml"))
    assert schedule.default_status == dg.DefaultScheduleStatus.RUNNING
    assert schedule.job.execute_in_process().success
    assert run_project(tmp_path, tmp_path / "out") == 0
    assert sorted(set(release_tables(tmp_path / "out")["town_totals"]["year"])) == list(range(2025, 2051))
    manifest = json.loads((tmp_path / "out" / "current" / "manifest.json").read_text())
    assert manifest["settings"]["towns"]["history"] == [2021, 2025]


def with_ages_and_races(folder):
    project = folder / "project.toml"
    project.write_text(re.sub(r"(?m)^# (\[ages|\[races|single_ages|race_population)", r"\1", project.read_text()))
    return project


def test_single_ages_and_races_come_with_their_sections_and_hold_back_no_vintage(site, tmp_path, capsys):
    site.files |= late() | vintage(2025)
    assert main(["fetch", str(tmp_path)]) == 0
    assert not held(tmp_path) & set(late())
    capsys.readouterr()
    project = with_ages_and_races(tmp_path)
    assert main(["fetch", str(tmp_path)]) == 0
    assert "vintage 2025, but lacks the optional" in capsys.readouterr().out
    assert held(tmp_path) >= set(late())
    for path in ("2010-2019/counties/asrh/cc-est2019-alldata-23", "2020-2025/counties/asrh/cc-est2025-syasex-23"):
        assert f"/programs-surveys/popest/datasets/{path}.csv" in site.requests
    assert run_project(project, tmp_path / "out") == 0
    tables = release_tables(tmp_path / "out")
    for name in ("county_ages", "county_races"):
        assert sorted(set(tables[name]["year"])) == list(range(2025, 2051))


@pytest.mark.parametrize("faults", [[], [403]])
def test_with_no_single_ages_at_all_the_rest_is_fetched_and_the_lack_is_an_error(site, tmp_path, capsys, faults):
    site.files["cc-est2023-alldata-23.csv"] = late()["cc-est2023-alldata-23.csv"]
    site.faults["cc-est2024-syasex-23.csv"] = list(faults)
    with_ages_and_races(tmp_path)
    assert main(["fetch", str(tmp_path)]) == 2
    assert "lacks cc-est2024-syasex-23.csv, which" in capsys.readouterr().err
    assert held(tmp_path) == {*site.files, "downloads.json"}


@pytest.mark.parametrize("status", [404, 401, 410])
def test_a_vintage_is_taken_only_when_all_of_it_is_out(site, tmp_path, capsys, status):
    site.absent = status
    site.files |= {name: body for name, body in vintage(2025).items() if not name.startswith("sub")}
    assert main(["fetch", str(tmp_path)]) == 0
    assert f"sub-est2025_23.csv is not there ({status})" in capsys.readouterr().out
    assert TOWNS in held(tmp_path)
    assert not [name for name in held(tmp_path) if "2025" in name]


@pytest.mark.parametrize(
    ("fault", "message", "waits"),
    [
        (404, "has no whole vintage", []),
        (401, "(401, 404). The files may have moved, or the server may want you to sign in", []),
        (403, "the server refused it (403)", []),
        (429, "too many requests (429), on each of 4 tries", [7, 7, 9]),
        (500, "the server failed (500), on each of 4 tries", [1, 3, 9]),
        ("cut", "the connection was cut", [1, 3, 9]),
        ("silence", "the server was silent", [1, 3, 9]),
        ("rejected", '"Request Rejected" page, on each of 4 tries', [1, 3, 9]),
        ("page", "sent a web page", []),
        ("other", "was not kept, because it cannot be read", []),
    ],
)
def test_a_lasting_fault_is_named_and_leaves_no_file(site, tmp_path, capsys, monkeypatch, fault, message, waits):
    if fault == "silence":
        monkeypatch.setattr(download, "_TIMEOUT", 1)
    site.faults[TOWNS] = [fault] * 4
    assert main(["fetch", str(tmp_path)]) == 2
    assert message in capsys.readouterr().err
    assert (held(tmp_path), site.waits) == (set(), waits)


def test_the_project_that_init_writes_reads_twenty_years_of_totals_oldest_first(site, tmp_path):
    assert main(["fetch", str(tmp_path)]) == 0
    for path in (f"2000-2009/counties/totals/{OLDEST}", "2010-2019/counties/totals/co-est2019-alldata.csv"):
        assert f"/programs-surveys/popest/datasets/{path}" in site.requests
    files = load_project(tmp_path / "project.toml").files("components")
    assert [file.path.name for file in files] == [f"co-est{year}-alldata.csv" for year in (2009, 2019, 2024)]
    county = pick(read("components", *(file.path for file in files)), geoid="23001")
    assert county["year"].tolist() == list(range(2000, 2025))
    assert county["series"].nunique() == 3


def test_an_earlier_decade_of_totals_is_optional(site, tmp_path, capsys):
    del site.files[OLDEST]
    assert main(["fetch", str(tmp_path)]) == 0
    assert f"Skipped {OLDEST}. Without it, trends rest on under twenty years" in capsys.readouterr().out
    assert held(tmp_path) == {*site.files, "downloads.json"}


@pytest.mark.parametrize("fault", [404, 401, 403, 500, "rejected", "page", "other"])
def test_an_optional_file_that_fails_is_named_and_the_rest_are_fetched(site, tmp_path, capsys, fault):
    site.faults[EARLIER] = [fault] * 4
    assert main(["fetch", str(tmp_path)]) == 0
    said = capsys.readouterr().out
    assert f"Skipped {EARLIER}. Without it, trends rest" in said
    assert f"lacks the optional {EARLIER}" in said
    assert "up to date" not in said
    assert held(tmp_path) == {*site.files, "downloads.json"}


@pytest.mark.parametrize(
    ("old", "new", "lost", "status"),
    [
        ("[inputs]", '[inputs]\nscenarios = "./data/np2023_d1_*.csv"', NATION, 2),
        ("[inputs]", '[inputs]\nscenarios = "data/np2023_d1_*.csv"', "np2023_d1_hi.csv", 2),
        ("[inputs]", '[inputs]\nscenarios = "mine.csv"', "np2023_d1_hi.csv", 0),
        ('"data/cc-est*-agesex-23.csv"', f'["data/{EARLIER}", "data/cc-est202*"]', EARLIER, 2),
        ('"data/co-est*-alldata.csv"', f'["data/{OLDEST}", "data/co-est202*"]', OLDEST, 2),
    ],
)
def test_a_lost_file_is_an_error_at_the_end_if_the_project_asks_for_it(site, tmp_path, capsys, old, new, lost, status):
    project = tmp_path / "project.toml"
    project.write_text(project.read_text().replace(old, new))
    site.faults[lost] = [403] * 2
    assert main(["fetch", str(tmp_path)]) == status
    assert (f"lacks {lost}" in capsys.readouterr().err) == bool(status)
    assert held(tmp_path) == {*site.files, "downloads.json"} - {lost}
    assert sum(path.endswith(lost) for path in site.requests) == 1


def test_a_damaged_record_is_not_taken_for_a_failed_download(site, tmp_path, capsys):
    assert main(["fetch", str(tmp_path)]) == 0
    (tmp_path / "data" / NATION).unlink()
    (tmp_path / "data" / "downloads.json").write_text("{")
    assert main(["fetch", str(tmp_path)]) == 2
    said = capsys.readouterr()
    assert "downloads.json is damaged" in said.err
    assert f"Skipped {NATION}" not in said.out


@pytest.mark.parametrize("faults", [[500, "cut", 429], ["rejected"] * 3])
def test_passing_faults_are_retried_and_a_file_is_fetched_once(site, tmp_path, faults):
    site.faults[TOWNS] = list(faults)
    assert main(["fetch", str(tmp_path)]) == 0
    assert (tmp_path / "data" / TOWNS).read_bytes() == site.files[TOWNS]
    site.requests.clear()
    assert main(["fetch", str(tmp_path)]) == 0
    assert not [path for path in site.requests if path.rsplit("/", 1)[-1] in site.files]


@pytest.mark.parametrize(("state", "message"), [("ME", "already exists"), ("Mane", "postal or FIPS code")])
def test_init_overwrites_nothing(tmp_path, capsys, state, message):
    (tmp_path / "project.toml").write_text("mine")
    assert main(["init", str(tmp_path), "--state", state]) == 2
    assert message in capsys.readouterr().err
    assert (tmp_path / "project.toml").read_text() == "mine"
