import pytest

from countycast.core.errors import InputError
from tests.support import build, cell, grid, pick, rows, write_project

SETTINGS = 'base_year = 2020\nend_year = 2040\n[towns]\nmethod = "growth-share"\nhistory = [2010, 2020]'
A, B, C = "0300100001", "0300100002", "0300100003"
COUNTY = rows("geoid year population", ["03001", 2020, 1000], ["03001", 2040, 1450])


def project(folder, first=(100, 200, 500), zones=None, settings=SETTINGS):
    series = zip([A, B, C] * 2, [2010] * 3 + [2020] * 3, [*first, 200, 300, 500], strict=True)
    inputs = {"town_population": rows("geoid year population", *series)}
    if zones:
        inputs["town_zones"] = rows("geoid zone", *zones.items())
    return build(write_project(folder, settings, inputs, {"county_totals": COUNTY}))


def test_without_zones_it_is_one_step(tmp_path):
    # Raw growth is 200 * (2^2 - 1) = 600, 300 * (1.5^2 - 1) = 375 and 0.
    towns = pick(project(tmp_path)["town_totals"], year=2040)
    assert towns["population"].tolist() == pytest.approx([200 + 450 * 600 / 975, 300 + 450 * 375 / 975, 500])


def test_zones_come_first(tmp_path):
    tables = project(tmp_path, zones={A: "North", B: "South", C: "South"})
    south = 800 * ((8 / 7) ** 2 - 1)
    gain = 450 * south / (600 + south)
    assert cell(tables["zone_totals"], "population", zone="South", year=2040) == pytest.approx(800 + gain)
    assert cell(tables["town_totals"], "population", geoid=B, year=2040) == pytest.approx(300 + gain)


def test_with_share_trend_zones_are_sums(tmp_path):
    tables = project(tmp_path, zones={A: "N", B: "N", C: "S"}, settings=SETTINGS.replace("growth-share", "share-trend"))
    assert (
        pick(tables["zone_totals"], zone="S")["population"].tolist()
        == pick(tables["town_totals"], geoid=C)["population"].tolist()
    )


def test_a_town_that_grew_from_nobody_grows_in_a_line(tmp_path):
    tables = project(tmp_path, first=(0, 200, 500))
    assert cell(tables["town_totals"], "population", geoid=A, year=2040) == pytest.approx(200 + 450 * 400 / 775)
    assert cell(tables["adjustments"], "geoid", kind="linear_growth") == A


@pytest.mark.parametrize(
    ("zones", "message"),
    [
        ({A: "N", B: "N"}, f"town {C} is in town_population but not in town_zones"),
        ({A: "N", B: "N", C: "N", "0300100009": "N"}, "town 0300100009 is in town_zones but not"),
        ({A: "N", B: "N", C: "N", "0300300001": "N"}, 'zone "N" has towns in the counties 03001, 03003'),
        ({"0300300001": "N"}, "town_zones has no town of a county"),
    ],
)
def test_no_town_is_orphaned(tmp_path, zones, message):
    with pytest.raises(InputError, match=message):
        project(tmp_path, zones=zones)


def test_given_zones_must_cover_every_county_that_has_zones(tmp_path):
    towns, years = [A, "0300300001"], [2020, 2040]
    inputs = {
        "town_population": grid(geoid=towns, year=[2010, 2020], population=1000),
        "town_zones": rows("geoid zone", *zip(towns, "NS", strict=True)),
    }
    given = {
        "county_totals": grid(geoid=["03001", "03003"], year=years, population=1000),
        "zone_totals": grid(year=years, zone="N", population=1000),
    }
    with pytest.raises(InputError, match="zone_totals lacks zone S of county 03003"):
        build(write_project(tmp_path, SETTINGS, inputs, given))
