"""Towns and cities in the report and exports, from made-up tables."""

from types import SimpleNamespace

import pandas as pd
import pytest
import shapely

from countycast.core.release_tables import ADJUSTMENTS, CHECKS
from countycast.files.cells import clean
from countycast.release.diff import moves
from countycast.report import chapters
from countycast.report.counts import whole_counts
from countycast.report.levels import Level, Names, measures
from countycast.report.page import render_report
from tests.reading import grid as report_grid
from tests.reading import numbers, open_report, shown
from tests.support import grid, rows

YEARS = [2020, 2025]
TOWNS = {
    "0300100100": ("Ash city (pt.)", 100.4),
    "0300300100": ("Ash city (pt.)", 200.4),
    "0300100777": ("Ca\u00f1on town", 50.48),
    "0300199990": ("Balance of Elm County", 900.3),
    "0300399990": ("Balance of Oak County", 700.3),
}
CITIES = {"0300100": ("Ash city", 300.8), "0300200": ("Ca\u00f1on town", 50.48), "0300300": ("New Ash village", 400.6)}


def totals(areas):
    records = [(code, year, name, n if year > 2020 else 40.0) for code, (name, n) in areas.items() for year in YEARS]
    frame = rows("geoid year name population", *sorted(records))
    return frame.assign(low=frame["population"] - 10, high=frame["population"] + 20)


TABLES = {"town_totals": totals(TOWNS), "place_totals": totals(CITIES)}


def write_report(folder, **changes):
    parts = grid(geoid=["0300100100", "0300300100"], year=[2018, 2019, 2021], place="0300100", population=15.0)
    blank = {"checks": pd.DataFrame(columns=CHECKS.names), "adjustments": pd.DataFrame(columns=ADJUSTMENTS.names)}
    blank["checks"] = blank["checks"].astype({"success": bool})
    tables = TABLES | blank | {"place_population": parts} | changes
    page = render_report(tables, SimpleNamespace(name="Made up"), YEARS, [], [])
    (folder / "report.html").write_text(page, "utf-8")
    return folder


def matches(page, text):
    page.fill("#finder", text)
    return [option.get_attribute("data-area") for option in page.locator("[role=option]").all()]


def test_a_reader_finds_a_city_and_sees_its_history_projection_and_interval(browser, tmp_path):
    with open_report(browser, write_report(tmp_path)) as page:
        assert matches(page, "ash") == ["0300100", "0300100100", "0300300100", "0300300"]
        page.keyboard.press("Enter")
        assert page.inner_text("#area-name") == "Ash city State 03"
        drawn = "Chart.getChart(document.querySelector('canvas')).data.datasets.map(s => s.data.map(p => [p.x, p.y]))"
        assert page.evaluate(drawn) == [
            [[2018, 30], [2019, 30]],
            [[2020, 40], [2025, 301]],
            [[2020, 30], [2025, 291]],
            [[2020, 60], [2025, 321]],
        ]
        matches(page, "ash")
        for key in ("ArrowDown", "ArrowDown", "Enter"):
            page.keyboard.press(key)
        assert numbers(shown(page, "[data-chart=population] table")["2025"]) == [200, 190, 220]
        page.fill("#finder", "")
        assert page.inner_text("#area-name").endswith("2 counties")


def test_a_city_that_is_one_town_is_offered_once_and_listed_as_both(browser, tmp_path):
    with open_report(browser, write_report(tmp_path)) as page:
        assert matches(page, "CANON") == ["0300100777"]
        assert matches(page, "nowhere") == []
        page.keyboard.press("Escape")
        assert numbers(report_grid(page, "Population by city")["2025"]) == [301, 50, 401]
        page.locator(".grid", has_text="Population by city").get_by_text("Ca\u00f1on town").click()
        assert page.inner_text("#area-name") == "Ca\u00f1on town County 03001"


def test_towns_too_many_to_list_can_still_be_found(browser, tmp_path, monkeypatch):
    monkeypatch.setattr(chapters, "_MOST_LISTED", 200)
    towns = totals({f"03001{n:05d}": (f"Town {n}", n) for n in range(201)})
    with open_report(browser, write_report(tmp_path, town_totals=towns, place_totals=towns[:0])) as page:
        assert numbers(report_grid(page, "The largest towns")["2025"]) == list(range(200, 100, -1))
        assert page.locator("h3:text-is('Population by town'), h2:text-is('Cities')").count() == 0
        assert matches(page, "0300100007") == ["0300100007"]
        assert len(matches(page, "town")) == 12


def test_outlines_of_places_alone_make_a_map_of_cities(browser, tmp_path):
    codes = ["0300100", "0300200", "0300900"]  # the last is unincorporated
    shapes = [shapely.box(n, 40, n + 0.5, 41).wkb for n in range(3)]
    boundaries = pd.DataFrame({"level": "place", "code": codes, "geometry": shapes})
    with open_report(browser, write_report(tmp_path, boundaries=boundaries)) as page:
        assert page.locator(".map path").all_text_contents() == ["Ash city: +652.0%", "Ca\u00f1on town: +26.2%"]
        assert "No outline was given for New Ash village." in page.inner_text(".map")


def test_a_state_is_known_by_either_name(browser, tmp_path):
    moved = {name: rows.assign(geoid="48" + rows["geoid"].str[2:]) for name, rows in TABLES.items()}
    with open_report(browser, write_report(tmp_path, **moved)) as page:
        assert matches(page, "ash, TX") == matches(page, "ash texas") == matches(page, "ash") != []
        assert matches(page, "ash ex") == []


def test_a_city_of_whole_towns_is_rounded_as_they_are():
    counts = whole_counts(measures(TABLES))[0]["population"]
    towns, cities = (counts[Level(at)].xs(2025, level="year").groupby(at).sum() for at in ("town", "place"))
    assert cities["0300100"] == towns["0300100100"] + towns["0300300100"]
    assert cities["0300200"] == towns["0300100777"] == 51  # its county's rounding takes it up
    assert cities.tolist() == pytest.approx([300.8, 50.48, 400.6], abs=0.6)


def test_names_lose_control_characters_but_a_number_is_never_closed_up():
    assert clean("Ash\x1aby\x00 \x9d city\n") == "Ashby city"
    assert clean("12\x1a4") == "12\ufffd4"
    assert Names({"town_totals": totals({"0300100010": ("Ash\x1aby", 1)})}, 1)("0300100010") == "Ashby"


@pytest.mark.parametrize(("kept", "before"), [(slice(None), [300.8, 50.48, 400.6]), (slice(0), [])])
def test_cities_are_compared_even_with_none_before(kept, before):
    cities = TABLES["place_totals"]
    old, new = (
        SimpleNamespace(table=lambda _, frame=frame: frame)
        for frame in (cities[kept], cities.assign(population=cities["population"] + (cities["year"] - 2020)))
    )
    found = moves(old, new, "place_totals").sort_values("geoid")
    assert found["name"].tolist() == [name for name, _ in CITIES.values()]
    assert found["before"].dropna().tolist() == before
