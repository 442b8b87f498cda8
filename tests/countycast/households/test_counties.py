from tests.support import build, cell, grid, write_project


def test_a_few_towns_households_are_not_passed_off_as_the_countys(tmp_path):
    given = {
        "county_totals": grid(geoid="03001", year=[2020, 2030], population=90_000),
        "town_households": grid(geoid="0300100010", year=[2020, 2030], households=700),
    }
    tables = build(write_project(tmp_path, "base_year = 2020\nend_year = 2030", given=given))
    assert cell(tables["adjustments"], "geoid", kind="part_of_county") == "03001"
