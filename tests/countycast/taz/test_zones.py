"""Zones from made-up census blocks, which lie in a row from west to east."""

import json

import pandas as pd
import pytest
import shapely

from assets.build.plan import make_plan
from countycast.core.errors import InputError
from countycast.project.model import load_project
from expectations.checking.suite import call_with
from tests.support import build, grid, pick, rows, write_project

A, B = "0300100001", "0300100002"
BLOCKS = rows(
    "block town population households group_quarters acres longitude",
    ["030010001001000", A, 40, 10, 0, 900, 0.5],
    ["030010001002000", A, 160, 30, 100, 60, 1.5],  # with a dormitory
    ["030010002001000", A, 120, 60, 0, 40, 2.5],
    ["030010002001001", B, 50, 20, 0, 120, 3.5],
).assign(year=2020, place=None, latitude=40.5)
JOBS = rows(
    "block naics jobs", *zip(BLOCKS["block"], ["44-45", "44-45", "31-33", "44-45"], [10, 30, 50, 5], strict=True)
).assign(year=2020)
GIVEN = {
    "town_totals": rows("geoid year population", [A, 2020, 320], [A, 2030, 640], [B, 2020, 50], [B, 2030, 50]),
    "town_households": rows(
        "geoid year households household_population",
        [A, 2020, 100, 220],
        [A, 2030, 200, 440],
        [B, 2020, 20, 50],
        [B, 2030, 20, 50],
    ),
    "town_employment": grid(geoid=[A, B], year=[2020, 2030], sector=["manufacturing", "retail"]).assign(
        jobs=[50, 40, 25, 80, 0, 5, 0, 5]
    ),
}


def project(folder, zones="block-groups", **inputs):
    """`zones` may be each zone's western and eastern edge."""
    outlined = isinstance(zones, dict)
    section = 'zones = "boundaries"\nzone_field = "N"' if outlined else f'zones = "{zones}"'
    file = write_project(
        folder, f"base_year = 2020\nend_year = 2030\n[taz]\n{section}", {"census_blocks": BLOCKS} | inputs, GIVEN
    )
    if outlined:
        boxes = {name: shapely.box(west, 40, east, 41).__geo_interface__ for name, (west, east) in zones.items()}
        features = [{"properties": {"n": name}, "geometry": box} for name, box in boxes.items()]
        (folder / "zones.json").write_text(json.dumps({"features": features}))
        file.write_text(file.read_text().replace("[inputs]", '[inputs]\nboundaries = "zones.json"'))
    return file


def failing(file, tables):
    """The TAZ stage's own suites that fail."""
    plan, failed = make_plan(load_project(file)), set()
    for name, checks in plan.checks.items():
        for suite, needs in checks:
            if suite.prepare.__module__ == "expectations.taz":
                frame, _, rules = call_with(
                    suite.prepare, {need: tables[need] for need in needs}, scope=lambda: plan.scope
                )
                if not all(frame[rule.arguments["column"]].isin(rule.arguments["value_set"]).all() for rule in rules):
                    failed.add((name, suite.name))
    return failed


def checked(folder, *zones, **inputs):
    tables = build(file := project(folder, *zones, **inputs))
    assert not failing(file, tables)
    return tables


def figures(tables, name, column, **key):
    return pytest.approx(pick(tables[f"taz_{name}"], **{"year": 2030} | key)[column].tolist())


def noted(tables, kind, column="cell"):
    return pick(tables["adjustments"], kind=kind)[column].tolist()


def test_growth_goes_to_households_and_not_to_empty_land_and_a_dormitory_stays(tmp_path):
    tables = checked(tmp_path)
    assert list(tables["taz_parts"]["taz"]) == ["030010001001", "030010001002", "030010002001", "030010002001"]
    assert figures(tables, "households", "households") == [20, 60, 120, 20]
    assert figures(tables, "population", "household_population") == [80, 120, 240, 50]
    assert figures(tables, "population", "group_quarters") == [0, 200, 0, 0]
    assert figures(tables, "employment", "jobs", sector="retail") == [8, 24, 48, 5]


def test_tracts_take_their_blocks_jobs_of_the_latest_year_up_to_the_base(tmp_path):
    tables = checked(tmp_path, "tracts", block_jobs=pd.concat([JOBS, JOBS.assign(year=2022, naics="31-33")]))
    assert figures(tables, "employment", "jobs", sector="retail") == [80, 0, 5]
    assert figures(tables, "employment", "jobs", sector="manufacturing") == [0, 25, 0]


def test_a_zones_own_jobs_win_and_its_total_takes_its_blocks_mix(tmp_path):
    own = rows("taz sector jobs", ["a", "manufacturing", 50], ["b", "total", 60])
    tables = checked(tmp_path, {"a": (0, 1), "b": (1, 2), "c": (2, 4)}, block_jobs=JOBS, taz_jobs=own)
    assert figures(tables, "employment", "jobs", year=2020, geoid=A) == [25, 0, 0, 40, 25, 0]


def test_the_rest_of_a_town_is_not_pushed_into_its_zones(tmp_path):
    file = project(tmp_path, {"a": (0, 1), "c": (2, 3)}, block_jobs=JOBS)
    tables = build(file)
    assert figures(tables, "households", "households") == [20, 120]
    assert figures(tables, "population", "household_population") == [80, 240]
    assert figures(tables, "population", "group_quarters") == [0, 0]
    assert figures(tables, "employment", "jobs") == [0, 20, 25, 0]
    assert noted(tables, "blocks_in_no_zone", "before") == [160, 50]
    assert not failing(file, tables)
    for name, column in (("households",) * 2, ("population", "household_population"), ("employment", "jobs")):
        table = tables[name := f"taz_{name}"]
        for factor in (0.99, 1.01):
            assert failing(file, tables | {name: table.assign(**{column: table[column] * factor})}) == {
                (name, "tazs_add_to_towns")
            }
        assert (name, "complete") in failing(file, tables | {name: table[table["taz"] != "a"]})


def test_own_jobs_in_part_of_a_town_are_not_scaled_to_all_of_it(tmp_path):
    tables = checked(
        tmp_path, {"a": (0, 1)}, taz_jobs=rows("taz sector jobs", ["a", "retail", 30], ["a", "manufacturing", 0])
    )
    assert figures(tables, "employment", "jobs") == [0, 60]


def test_a_block_in_two_zones_goes_to_the_smaller_and_an_empty_zone_is_named(tmp_path):
    tables = checked(tmp_path, {"a": (0, 4), "b": (1, 2), "c": (8, 9)})
    assert figures(tables, "households", "households") == [140, 20, 60]
    assert noted(tables, "block_in_two_zones") == ["block 030010001002000, taz b and a"]
    assert noted(tables, "zone_without_blocks") == ["taz c"]


def test_capacities_by_zone_are_split_by_land_and_new_homes_take_the_towns_size(tmp_path):
    land = rows("taz developable_acres", ["a", 75], ["b", 0], ["c", 100]).assign(households_per_acre=2)
    file = project(tmp_path, {"a": (0, 1), "b": (1, 2), "c": (2, 4)}, taz=land)
    tables = build(file)
    assert figures(tables, "households", "households") == [85, 30, 85, 20]
    # Beyond one to a household, a has 20 * 3 + 65 * 1.2 people, b has 30 and c 85. The town has 240.
    people = [homes + 240 * others / 253 for homes, others in ((85, 138), (30, 30), (85, 85))]
    assert figures(tables, "population", "household_population", geoid=A) == people
    assert not failing(file, tables)
    assert ("taz_households", "capacity_holds") in failing(
        file, tables | {"taz": tables["taz"].assign(households_per_acre=[0.5, 2, 2])}
    )


def test_a_zone_without_blocks_can_be_given_a_town_and_room(tmp_path):
    land = rows("taz geoid developable_acres", ["a", None, 0], ["new", A, 100]).assign(households_per_acre=2)
    tables = checked(tmp_path, {"a": (0, 3), "new": (8, 9)}, taz=land)
    assert figures(tables, "households", "households") == [100, 100]
    assert figures(tables, "population", "household_population") == [220, 220]


def test_without_blocks_everyone_is_spread_by_households_on_record(tmp_path):
    taz = rows("taz geoid households", [1, A, 25], [2, A, 75])
    tables = build(write_project(tmp_path, "base_year = 2020\nend_year = 2030\n[taz]", {"taz": taz}, GIVEN))
    assert figures(tables, "population", "household_population") == [110, 330]
    assert figures(tables, "population", "group_quarters") == [50, 150]
    assert noted(tables, "quarters_spread", "geoid") == [A]


@pytest.mark.parametrize(
    ("zones", "inputs", "message"),
    [
        ({"a": (8, 9)}, {}, "no block of census_blocks lies in any zone"),
        ("boundaries", {}, "needs boundaries"),
        ("tracts", {"taz": rows("taz weight", ["x", 1])}, "TAZ x is not one of the zones"),
        (
            "tracts",
            {"block_jobs": JOBS.assign(block=JOBS["block"].str.replace("0010", "0019", n=1))},
            "census_blocks lacks",
        ),
    ],
)
def test_what_does_not_fit_is_refused(tmp_path, zones, inputs, message):
    with pytest.raises(InputError, match=message):
        build(project(tmp_path, zones, **inputs))
