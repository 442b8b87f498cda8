import pandas as pd
import pytest

from assets.build.plan import make_plan
from countycast.core.errors import InputError
from countycast.project.model import load_project
from expectations.checking.runner import run_suite
from tests.support import build, cell, grid, pick, rows, write_project

A, B, C, D = "0300100001", "0300100002", "0300100003", "0300300004"
# The last block's code has a county of the census that is no longer its town's.
BLOCKS = rows(
    "block town",
    ["030010001001001", A], ["030010001001002", A], ["030010001001003", B], ["030010001001004", C],
    ["030090001001001", D],
).assign(year=2020, place=None, population=10, households=4, acres=1, latitude=40, longitude=-70)  # fmt: skip
JOBS = rows(
    "block naics jobs",
    ["030010001001001", "31-33", 100], ["030010001001002", "71", 20], ["030010001001002", "72", 10],
    ["030010001001003", "31-33", 300], ["030010001001003", "23", 70], ["030090001001001", "44-45", 50],
).assign(year=2020)  # fmt: skip
TOWNS = grid(geoid=[A, B, C, D], year=[2020, 2030]).assign(population=[1000, 1100] * 3 + [1000, 1000])
COUNTIES = grid(geoid=["03001", "03003"], year=[2020, 2030]).assign(population=[3000, 3300, 1000, 1000])
QCEW = rows("ownership naics jobs", [0, "10", 800], [5, "31-33", 800]).assign(
    geoid="03001", year=2020, quarter="3", establishments=5
)
ZONES = rows("geoid zone", [A, "N"], [B, "S"], [C, "S"])


def project(folder, settings="", given=None, **inputs):
    inputs = {"census_blocks": BLOCKS, "block_jobs": JOBS} | inputs
    given = {"county_totals": COUNTIES, "town_totals": TOWNS} | (given or {})
    inputs = {role: frame for role, frame in inputs.items() if frame is not None}
    return write_project(folder, f"base_year = 2020\nend_year = 2030\n[employment]\n{settings}", inputs, given)


def totals(jobs, year, by="geoid"):
    return pick(jobs, year=year).groupby(by)["jobs"].sum().to_dict()


def noted(tables, kind):
    return pick(tables["adjustments"], kind=kind)["geoid"].tolist()


def test_blocks_alone_give_counties_zones_and_towns_their_jobs(tmp_path):
    tables = build(project(tmp_path, town_zones=ZONES))
    assert totals(tables["county_employment"], 2020) == pytest.approx({"03001": 500, "03003": 50})
    assert totals(tables["town_employment"], 2030) == pytest.approx({A: 143, B: 407, C: 0, D: 50})
    assert totals(tables["zone_employment"], 2030, "zone") == pytest.approx({"N": 143, "S": 407})
    assert cell(tables["town_employment"], "jobs", geoid=A, year=2020, sector="recreation") == pytest.approx(30)
    assert noted(tables, "jobs_from_blocks") == ["03001", "03003"]
    assert noted(tables, "town_without_jobs") == [C]


def test_qcew_sets_the_level_and_blocks_serve_the_county_that_it_lacks(tmp_path):
    tables = build(project(tmp_path, qcew=QCEW))
    assert totals(tables["town_employment"], 2020) == pytest.approx({A: 200, B: 600, C: 0, D: 50})
    assert noted(tables, "blocks_for_qcew") == ["03003"]


def test_blocks_serve_where_qcew_has_only_the_old_counties(tmp_path):
    tables = build(project(tmp_path, qcew=QCEW.assign(geoid="03009")))
    assert totals(tables["county_employment"], 2020) == pytest.approx({"03001": 500, "03003": 50})


def test_without_census_blocks_a_blocks_code_gives_its_county(tmp_path):
    tables = build(project(tmp_path, census_blocks=None))
    assert totals(tables["county_employment"], 2020) == pytest.approx({"03001": 500})
    assert "03003" in noted(tables, "place_left_out")
    with pytest.raises(InputError, match="block_jobs has no block in the counties 03001"):
        build(project(tmp_path, census_blocks=None, block_jobs=JOBS[-1:]))


def test_the_projects_own_tables_win(tmp_path):
    own = rows("geoid jobs", [A, 10], [B, 10], [C, 30]).assign(year=2020, sector="total")
    towns = build(project(tmp_path, town_jobs=own))["town_employment"]
    assert totals(towns, 2020) == pytest.approx({A: 100, B: 100, C: 300, D: 50})

    zones = rows("zone jobs", ["N", 400], ["S", 100]).assign(year=2020, sector="total")
    towns = build(project(tmp_path, town_zones=ZONES, zone_jobs=zones))["town_employment"]
    assert totals(towns, 2020)[A] == pytest.approx(400)

    tables = build(project(tmp_path, county_jobs=rows("geoid year jobs", ["03001", 2020, 600])))
    assert totals(tables["town_employment"], 2020) == pytest.approx({A: 156, B: 444, C: 0, D: 50})
    assert noted(tables, "own_job_total") == ["03001"]


def test_only_the_year_nearest_the_base_gives_the_shares(tmp_path):
    years = pd.concat([JOBS, JOBS.assign(year=2015, jobs=7), JOBS.assign(year=2022, jobs=9)])
    assert totals(build(project(tmp_path, block_jobs=years))["town_employment"], 2020)[A] == pytest.approx(130)


def test_jobs_in_unknown_blocks_warn_and_many_are_refused(tmp_path):
    stray = rows("block naics jobs year", ["030010001009999", "23", 5, 2020])
    tables = build(project(tmp_path, block_jobs=pd.concat([JOBS, stray])))
    assert noted(tables, "jobs_in_no_town") == ["03001"]
    assert sum(totals(tables["town_employment"], 2020).values()) == pytest.approx(555)
    with pytest.raises(InputError, match="50% of its jobs in blocks that census_blocks lacks, such as 030010001009999"):
        build(project(tmp_path, block_jobs=pd.concat([JOBS, stray.assign(jobs=550)])))


def test_a_given_forecasts_sectors_must_be_the_grouping(tmp_path):
    given = {"county_employment": grid(geoid=["03001"], year=[2020, 2030], sector=["mills", "residual"], jobs=400)}
    with pytest.raises(InputError, match=r"NAICS codes under \[employment\] sectors"):
        build(project(tmp_path, given=given))
    towns = build(project(tmp_path, 'sectors = { mills = ["31-33"] }', given))["town_employment"]
    assert pick(towns, geoid=A, year=2030)["jobs"].tolist() == pytest.approx([100, 120])


def test_confidential_jobs_leave_only_towns_totals_public(tmp_path):
    plan = make_plan(load_project(project(tmp_path, "confidential = true")))
    assert "town_job_totals" in set(plan.steps) - set(plan.project.restricted)
    assert {"town_base_jobs", "town_employment"} <= set(plan.project.restricted)


STATE = rows("geoid year jobs", ["03", 2015, 600], ["03", 2025, 800], ["03", 2030, 840])


def test_a_state_projection_is_applied_as_growth_from_the_base(tmp_path):
    tables = build(project(tmp_path, state_job_projection=STATE))
    # From 700 to 840 is a fifth more. The counties' own rule gave 550 and 50, which must come to 660.
    assert totals(tables["county_employment"], 2020) == pytest.approx({"03001": 500, "03003": 50})
    assert totals(tables["county_employment"], 2030) == pytest.approx({"03001": 605, "03003": 55})
    assert (noted(tables, "jobs_controlled"), noted(tables, "job_projection_far")) == (["03"], [])
    far = build(project(tmp_path, state_job_projection=STATE.assign(jobs=STATE["jobs"] * 10)))
    assert noted(far, "job_projection_far") == ["03"]


@pytest.mark.parametrize(
    ("state", "message"),
    [(STATE[1:], "lacks state 03 in 2020"), (STATE[:2], "lacks state 03 in 2030"), (STATE.assign(jobs=0), "no jobs")],
)
def test_a_state_projection_must_span_the_project(tmp_path, state, message):
    with pytest.raises(InputError, match=message):
        build(project(tmp_path, state_job_projection=state))


def test_county_totals_alone_are_one_sector(tmp_path):
    own = rows("geoid year jobs", ["03001", 2020, 600], ["03001", 2021, 9])
    jobs = build(project(tmp_path, block_jobs=None, census_blocks=None, county_jobs=own))["county_employment"]
    assert pick(jobs, sector="total")["jobs"].tolist() == pytest.approx([600, 660])


@pytest.mark.parametrize("county", ["03001", "03009"])
def test_the_suites_pass_whether_or_not_qcew_has_any_of_the_counties(tmp_path, county):
    file = project(tmp_path, qcew=QCEW.assign(geoid=county), town_zones=ZONES)
    plan, tables = make_plan(load_project(file)), build(file)
    for check in plan.checks["observed_employment"] + plan.checks["town_employment"]:
        found = run_suite(check.suite, "", {name: tables[name] for name in check.tables}, lambda: plan.scope)
        assert [row for row in found if not row["success"]] == []
