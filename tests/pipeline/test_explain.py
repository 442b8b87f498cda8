import re
import shutil
import subprocess
import sys

import pandas as pd
import pytest

from assets.build.plan import make_plan
from countycast.explain import lineage
from countycast.explain.record import Record
from countycast.explain.workings import column
from countycast.project.model import load_project
from countycast.release.publish import publish
from countycast.release.stored import Release
from pipeline.cli import main
from tests.support import DEMO, ROOT

TERM = re.compile(r"^    ([-+= ]) \S.*?  +([\d,]+)$", re.M)


@pytest.fixture
def explain(demo_run, capsys):
    def run(*arguments, folder=demo_run.out, status=0):
        assert main(["explain", str(folder), *arguments]) == status
        printed = capsys.readouterr()
        return printed.err if status else printed.out

    return run


@pytest.fixture
def release(demo_run):
    return Release(demo_run.out)


def sums(text):
    """The total of each column of figures, once it is seen to add up."""
    totals, running = [], 0
    for sign, digits in TERM.findall(text):
        value = int(digits.replace(",", ""))
        if sign == "=":
            assert running == value
            totals.append(value)
        running = value if sign in " =" else running + int(sign + "1") * value
    assert "Not accounted for" not in text
    return totals


def flat(text):
    return " ".join(text.split())


def republished(release, out, changed, secret=(), given=()):
    """The demo's release with some tables changed, restricted or marked as given."""
    tables = {name: (release.folder / f"{name}.parquet").read_bytes() for name in release.manifest["tables"]}
    tables |= {name: rows.to_parquet(index=False) for name, rows in changed.items()}
    restricted = {f"{name}.parquet": tables.pop(name) for name in secret}
    about = {key: value for key, value in release.manifest.items() if key not in ("id", "created")}
    about["settings"] = about["settings"] | {"given": {name: [] for name in given}}
    about["inputs"] = [*about["inputs"], *({"role": name, "path": "adopted.csv", "sha256": "0" * 64} for name in given)]
    out.mkdir(exist_ok=True)
    publish(out, tables, {"evidence.zip": (release.folder / "evidence.zip").read_bytes()}, restricted, about)
    return out


@pytest.mark.parametrize(
    ("level", "table", "key"),
    [
        ("state", "state_totals", "geoid"),
        ("county", "county_totals", "geoid"),
        ("town", "town_totals", "geoid"),
        ("city", "place_totals", "geoid"),
        ("TAZ", "taz_households", "taz"),
    ],
)
def test_the_workings_add_up_to_the_published_figure(explain, release, level, table, key):
    rows = release.table(table)
    code, year = rows[key].iloc[-1], release.years[2]
    published = rows["households" if level == "TAZ" else "population"][(rows[key] == code) & (rows["year"] == year)]
    assert round(published.sum()) in sums(explain(f"{level} {code}", "--year", str(year)))


def test_a_county_shows_its_components_and_only_the_files_behind_them(explain, release):
    text, flows = explain("alder county"), release.table("county_components").query("geoid == '03001'")
    assert re.search(rf"\+ Births.* {flows['births'].sum():,.0f}\n +- Deaths +{flows['deaths'].sum():,.0f}\n", text)
    assert "Net migration: international" in text
    assert "80% interval, low" in text
    behind = text.split("For population:")[1].split("For households")[0]
    assert "births" in behind
    assert not re.search("town_population|qcew|boundaries", behind)


def test_a_town_shows_its_parent_and_its_limit(explain, release):
    record = Record(release)
    limit = record.table("town_limits").dropna(subset="high").iloc[0]
    text = flat(explain(limit["geoid"]))
    assert f"at most {limit['high']:,.0f}" in text
    county = record.rows("county_totals", geoid="03001", year=release.years[-1])["population"].item()
    text = flat(explain("ÁLDERPORT, Alder County"))  # the town, and the city that is the same ground
    assert re.search(rf"Share of Alder County.* of {county:,.0f} in {release.years[-1]}", text)
    assert "Limit on" not in text
    assert "town_limits" not in text
    assert "town_limits" in explain("Inglefen")  # a limit in its county moves it


def test_a_zone_lists_its_towns(explain):
    text = explain("harbour")
    assert "Alderport town" in text.split("By town:")[1]
    assert sums(text)


def test_an_ambiguous_name_lists_choices_that_each_work(explain, release, tmp_path):
    towns = release.table("town_totals").replace({"name": {"Kestrel town (made up)": "Brindle village"}})
    folder = republished(release, tmp_path, {"town_totals": towns})
    choices = re.findall(r"^  (town \d+)", explain("brindle", folder=folder, status=2), re.M)
    assert choices == ["town 0300100020", "town 0700300020"]
    for asked in (choices[1], "Brindle, Elm", "brindle village"):
        assert "(town 0700300020)" in explain(asked, folder=folder)


def test_bad_usage_says_what_to_ask(explain):
    assert "Did you mean Brindle town" in explain("Brindel", status=2)
    assert "has no place" in explain("", status=2)
    assert "this release has the years" in explain("Brindle", "--year", "1999", status=2)


def test_an_altered_release_is_refused(explain, release, tmp_path):
    folder = shutil.copytree(release.folder, tmp_path / "copy")
    release.table("town_totals").assign(population=1.0).to_parquet(folder / "town_totals.parquet")
    assert "town_totals.parquet was altered" in explain("Brindle", folder=folder, status=1)


def test_confidential_jobs_stay_out_though_their_folder_is_at_hand(explain, release, tmp_path):
    totals = release.table("town_employment").groupby(["geoid", "year"], as_index=False)["jobs"].sum()
    secret = [name for name in ("town_employment", "zone_employment", "taz_employment") if name in release]
    folder = republished(release, tmp_path, {"town_job_totals": totals}, secret)
    town = explain("0300100010", folder=folder)
    assert round(totals["jobs"][totals["geoid"] == "0300100010"].iloc[-1]) in sums(town)
    assert "By sector" not in town
    assert "Share of zone" not in town
    for place in ("TAZ 101", "harbour"):
        text = explain(place, folder=folder)
        assert "Jobs" not in text
        assert "Confidential" in text


def test_nothing_lies_behind_a_given_table(explain, release, tmp_path):
    text = explain("Brindle", folder=republished(release, tmp_path, {}, given=["town_totals"]))
    assert "The project gave town totals" in text
    assert "The method is" not in text
    assert text.split("For population:")[1].split("For ")[0].split()[:3] == ["town_totals", "(given)", "adopted.csv"]


def test_a_year_between_steps_adds_part_of_the_next(explain, release, tmp_path):
    totals, step = release.table("county_totals"), release.years[1]
    later = totals[totals["year"] == step].assign(year=step + 2, population=lambda rows: rows["population"] + 700)
    folder = republished(release, tmp_path, {"county_totals": pd.concat([totals, later])})
    text = explain("03001", "--year", str(step + 2), folder=folder)
    assert re.search(rf"\+ Part of the next step, {step} to {step + 2} +700\n", text)
    assert sums(text)


def test_a_release_of_the_first_version_is_explained(explain, tmp_path):
    shutil.unpack_archive(ROOT / "tests/stored/format-1.zip", tmp_path)
    for level, table, key in (("county", "county_totals", "geoid"), ("TAZ", "taz_households", "taz")):
        assert sums(explain(f"{level} {Release(tmp_path).table(table)[key].iloc[0]}", folder=tmp_path))


def test_a_warning_is_told_to_the_places_that_it_names(explain, release, tmp_path):
    failed = {"table": "town_totals", "severity": "warning", "success": False, "observed": "9 of 65 rows fail"}
    listed = {"expectation": "slow growth", "places": '[["0300100020", "9% a year"]]', "remedy": "Review it."}
    keyed = {"expectation": "few people", "failing_keys": "geoid 0300100020, year 2029 (population 7)"}
    checks = pd.DataFrame([failed | {"failing_keys": ""} | listed, failed | keyed])
    folder = republished(release, tmp_path, {"checks": checks})
    named, other = (flat(explain(town, folder=folder)) for town in ("Brindle", "Corvey"))
    assert "fails (9% a year). Review it." in named
    assert "fails: year 2029 (population 7)." in named
    assert "slow growth" not in other
    assert "few people, but 9 of 65 rows fail. The release doesn't say whether this town is one." in other


def test_a_gap_is_not_passed_off_as_rounding():
    assert "Rounding" in "".join(column([("a", 1.4), ("b", 1.4)], "c", 2.8))
    assert "Not accounted for" in "".join(column([("a", 1.4), ("b", 1.4)], "c", 12.8))


def test_every_input_of_a_figure_is_in_its_lineage(release):
    """The lineage is written out apart from the steps, so this holds the two together."""
    record, steps = Record(release), make_plan(load_project(DEMO / "project.toml")).steps
    roles = set(release.manifest["settings"]["inputs"])

    def reach(name):
        if name in roles:  # a reader needs other inputs only to match names
            return {name}
        listing = {"town_totals"} if name in ("town_blocks", "town_base_jobs") else set()  # only which towns exist
        return {name}.union(*map(reach, set(steps[name].needs) - listing))

    for table in ("county_totals", "town_totals", "town_households", "county_employment", "town_employment"):
        assert lineage.behind(record, [table]) & roles == reach(table) & roles, table


def test_it_starts_without_dagster_or_great_expectations():
    code = "import sys, pipeline.commands.explain; assert not {'dagster', 'great_expectations'} & set(sys.modules)"
    subprocess.run([sys.executable, "-c", code], cwd=ROOT, check=True)
