"""From `init --zones` to a zone file, against a stand-in on loopback."""

import io
import json
import re
import sys
from types import SimpleNamespace

import pandas as pd
import pytest

from countycast.fetch import download
from countycast.project.model import load_project
from countycast.project.refresh import Refresh
from pipeline.cli import main
from tests import place_state
from tests.census_site import census_site, vintage
from tests.reading import sheets
from tests.support import DEMO, ROOT, build, pick, release_bytes, release_tables, run_project

CONTACT = "planner@example.org"
SECTORS = ["manufacturing", "recreation", "residual", "retail", "services"]


@pytest.fixture(scope="module")
def files():
    return place_state.files()


@pytest.fixture
def site(files, tmp_path, monkeypatch):
    monkeypatch.setenv("NO_PROXY", "127.0.0.1")
    monkeypatch.setattr(download, "time", SimpleNamespace(sleep=lambda _: None))
    with census_site() as served:

        def init(*flags):
            assert main(["init", str(tmp_path), "--state", "Maine", *flags]) == 0
            project = tmp_path / "project.toml"
            text = project.read_text().replace("end_year = 2050", "end_year = 2029")
            project.write_text(f'{text}base_url = "{served.address}"\n')
            return project

        served.files |= files
        served.init = init
        yield served


def fetch(project, *flags):
    return main(["fetch", str(project), *flags])


def test_from_init_to_a_zone_file_where_towns_are_parts_of_places(site, tmp_path, capsys):
    project, out = site.init("--zones", "--contact", CONTACT), tmp_path / "out"
    assert (fetch(project), run_project(project, out)) == (0, 0)
    assert re.search(r"Population, \d+ TAZs.*\nHouseholds, 3 counties", capsys.readouterr().out)
    for name in ("zones.csv", "book.xlsx"):
        assert main(["export", str(out), "--to", str(tmp_path / name)]) == 0
    zones = pd.read_csv(tmp_path / "zones.csv", dtype={"zone_id": str}).set_index("zone_id")
    assert list(zones) == ["TOTHH", "TOTPOP", "TOTEMP", *SECTORS, "HHPOP", "GQPOP"]
    assert (zones.dtypes == "int64").all()
    assert zones["TOTEMP"].equals(zones[SECTORS].sum(axis=1))
    assert zones["TOTPOP"].equals(zones["HHPOP"] + zones["GQPOP"])

    tables, book = release_tables(out), sheets(tmp_path / "book.xlsx")
    assert "2300199990" in set(tables["town_totals"]["geoid"])
    for column, table, figure in (
        ("TOTPOP", "county_totals", "population"),
        ("TOTHH", "county_households", "households"),
        ("HHPOP", "county_households", "household_population"),
        ("TOTEMP", "county_employment", "jobs"),
    ):
        counties = pick(tables[table], year=2029).groupby("geoid")[figure].sum()
        assert counties.min() > 0
        assert zones[column].groupby(zones.index.str[:5]).sum().to_dict() == pytest.approx(counties.to_dict(), abs=1)
    census = pd.read_csv(DEMO / "made-up-xn000032020.pl", sep="|", header=None)
    with_quarters = set(place_state.blocks()[9][1:][census[5][1:] > 0].str[:12])
    assert set(zones.index[zones["GQPOP"] > 0]) == with_quarters < set(zones.index)
    assert book["Group quarters by TAZ"].groupby("TAZ")[2029].sum().to_dict() == zones["GQPOP"].to_dict()

    report = (out / "current" / "report.html").read_text()
    for title in ("population by county", "population by city", "households by TAZ", "jobs by TAZ"):
        assert f"Change in {title}" in report
    assert "Population by TAZ" in report
    assert {path for path, agent in site.agents.items() if CONTACT in agent} == {
        path for path in site.requests if path.startswith("/cew/")
    }
    assert CONTACT not in (out / "current" / "manifest.json").read_text()
    assert not any(CONTACT.encode() in content for content in release_bytes(out).values())


def test_the_addresses_are_the_agencies_and_each_file_is_fetched_once(site, tmp_path):
    project = site.init("--zones")
    assert fetch(project, "--contact", CONTACT) == 0
    record = json.loads((tmp_path / "data" / "downloads.json").read_text())
    assert {entry["address"].removeprefix(site.address) for name, entry in record.items() if name[-4:] != ".csv"} == {
        "/programs-surveys/decennial/2020/data/01-Redistricting_File--PL_94-171/Maine/me2020.pl.zip",
        f"/data/lodes/LODES8/me/wac/{place_state.LODES}",
        "/cew/data/api/2023/3/area/{area}.csv",
        "/geo/tiger/GENZ2023/shp/cb_2023_us_county_500k.zip",
        "/geo/tiger/GENZ2023/shp/cb_2023_23_place_500k.zip",
        "/geo/tiger/GENZ2020/shp/cb_2020_23_bg_500k.zip",
    }
    written = project.read_text()
    site.requests.clear()
    assert fetch(project, "--contact", CONTACT) == 0
    assert not [path for path in site.requests if path in site.files or path.rsplit("/", 1)[-1] in site.files]
    assert project.read_text() == written


@pytest.mark.parametrize("fault", ["no contact", 403, 302])
def test_without_qcew_or_outlines_lodes_gives_the_counties_jobs(site, files, capsys, fault):
    site.files = {name: body for name, body in site.files.items() if not name.startswith("cb_")}
    site.faults["23003.csv"] = [fault]
    project = site.init("--zones", *["--contact", CONTACT] * (fault != "no contact"))
    written = project.read_text()
    assert fetch(project) == 0
    assert "lacks the optional" in capsys.readouterr().out
    assert project.read_text() == written
    assert "/elsewhere" not in site.requests
    if fault == "no contact":
        assert not [path for path in site.requests if "/cew/" in path]
        project.write_text(written.replace('"latest"', "2024"))
        lodes = pd.read_csv(io.BytesIO(files[place_state.LODES]), compression="gzip")
        assert pick(build(project)["taz_employment"], year=2024)["jobs"].sum() == pytest.approx(
            lodes["C000"].sum(), 0.05
        )
    site.files, site.faults = site.files | files, {}
    assert fetch(project, "--contact", CONTACT) == 0
    assert {"qcew", "boundaries"} <= set(load_project(project).inputs)


@pytest.mark.parametrize("name", ["me2020.pl.zip", place_state.LODES])
def test_blocks_and_their_jobs_are_needed(site, capsys, name):
    site.faults[name] = ["other"]
    assert fetch(site.init("--zones")) == 2
    assert f"lacks {name}" in capsys.readouterr().err


def test_a_plain_project_gets_its_towns_outlines_and_nothing_of_zones(site, tmp_path):
    site.files["sub-est2024_23.csv"] = vintage(2024)["sub-est2024_23.csv"]
    project = site.init()
    assert fetch(project) == 0
    layers = [file.path.name for file in load_project(project).files("boundaries")]
    assert layers == [f"cb_2023_{layer}_500k.zip" for layer in ("23_cousub", "23_place", "us_county")]
    assert not [path for path in site.requests if re.search("lodes|cew|PL_94", path)]


def test_an_agency_has_its_own_address_unless_there_is_a_mirror():
    def sites(**settings):
        return [Refresh(**settings).site(key) for key in ("base_url", "lodes_url", "bls_url")]

    assert sites() == ["https://www2.census.gov", "https://lehd.ces.census.gov", "https://data.bls.gov"]
    mirror, other = "http://127.0.0.1:1", "http://127.0.0.1:2"
    assert sites(base_url=f"{mirror}/", bls_url=other) == [mirror, mirror, other]


@pytest.mark.parametrize(("typed", "kept"), [(["nobody", CONTACT], CONTACT), ([""], "")])
def test_on_a_terminal_init_asks_for_the_contact(tmp_path, monkeypatch, typed, kept):
    monkeypatch.setattr(sys, "stdin", SimpleNamespace(isatty=lambda: True))
    monkeypatch.setattr(sys.stdout, "isatty", lambda: True)
    answers = iter(typed)
    monkeypatch.setattr("builtins.input", lambda _: next(answers))
    assert main(["init", str(tmp_path), "--state", "new  hampshire", "--zones"]) == 0
    project = load_project(tmp_path / "project.toml")
    assert (project.states, project.refresh.contact) == (["33"], kept)


def test_a_contact_that_is_no_address_is_refused(tmp_path, capsys):
    assert main(["init", str(tmp_path), "--state", "ME", "--zones", "--contact", 'a@b.org"\nx = "']) == 2
    assert "is not an email address" in capsys.readouterr().err
    assert not list(tmp_path.iterdir())


def test_init_prints_the_readmes_commands(tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(tmp_path)
    assert main(["init", "maine", "--state", "Maine"]) == 0
    commands = re.findall(r"countycast .*", capsys.readouterr().out)
    readme = re.findall(r"(?m)^(countycast (?!init).*maine.*?) *(?:#.*)?$", (ROOT / "README.md").read_text())
    assert commands == readme
