"""Users' text stays text."""

import csv

import openpyxl
import pytest

from pipeline.cli import main
from tests.reading import grid as report_grid
from tests.reading import open_report
from tests.support import grid, run_project, write_project

NAMES = ["<b>x</b>", "=1+1", "</script><img src=x>", "@SUM(A1)\x07"]
SHOWN = [*NAMES[:3], "@SUM(A1)"]
TOWNS = [f"030010000{n}" for n in range(4)]


@pytest.fixture(scope="module")
def out(tmp_path_factory):
    folder, years = tmp_path_factory.mktemp("names"), [2020, 2030]
    towns = grid(year=years, geoid=TOWNS, population=10.5).assign(name=NAMES * 2)
    given = {
        "county_totals": grid(year=years, geoid="03001", name=NAMES[2], population=42),
        "town_totals": towns,
        "taz_employment": grid(year=years, geoid=TOWNS[0], taz=["=2+2", "007"], sector="-cmd", jobs=1),
    }
    assert run_project(write_project(folder, "base_year = 2020\nend_year = 2030", given=given), folder / "out") == 0
    return folder / "out"


def test_in_the_page(out, browser):
    with open_report(browser, out / "current") as page:
        assert report_grid(page, "Population by town")["Town"].tolist() == SHOWN
        assert page.text_content("#area-name") == NAMES[2]
        page.fill("#finder", "<")
        assert page.locator("[role=option]").count() == 4  # their county's name has it too
        page.click("[role=option] >> text=<b>x</b>")
        assert page.text_content("#area-name") == f"{NAMES[0]} {NAMES[2]}"
        assert page.locator("td b, .picker b, img").count() == 0


def test_in_the_workbook_where_codes_keep_their_zeros(out, tmp_path):
    assert main(["export", str(out), "--to", str(tmp_path / "book.xlsx")]) == 0
    book = openpyxl.load_workbook(tmp_path / "book.xlsx")
    rows = list(book["Population by town"].values)[3:]
    assert [(row[0], row[2]) for row in rows] == list(zip(SHOWN, TOWNS, strict=True))
    assert book["Jobs by TAZ"]["A4"].value == "007"
    assert {cell.data_type for sheet in book for row in sheet for cell in row} == {"s", "n"}


@pytest.mark.parametrize(("level", "kept"), [("town", {"'=1+1", "<b>x</b>"}), ("taz", {"'=2+2", "'-cmd", "007"})])
def test_in_a_csv(out, tmp_path, level, kept):
    assert main(["export", str(out), "--to", str(tmp_path / "z.csv"), "--level", level]) == 0
    cells = {cell for row in csv.reader((tmp_path / "z.csv").read_text().splitlines()) for cell in row}
    assert kept <= cells
    assert not [cell for cell in cells if cell.startswith(tuple("=+-@"))]
