"""Reading a report and a workbook as their users do."""

from contextlib import contextmanager

import openpyxl
import pandas as pd
import pytest

_CELLS = "table => [...table.rows].map(row => [...row.cells].map(cell => cell.textContent))"
_PICTURES = "[...document.querySelectorAll('.chart:not([hidden]) canvas')].map(canvas => canvas.toDataURL())"


@contextmanager
def open_report(browser, release, width=1900):
    """Fails if the page asks for anything or logs anything."""
    page, events = browser.new_page(viewport={"width": width, "height": 900}), []
    for event in ("request", "console", "pageerror"):
        page.on(event, lambda what: events.append(getattr(what, "url", str(what))))
    address = (release / "report.html").resolve().as_uri()
    page.goto(address)
    yield page
    page.close()
    assert events == [address]


def shown(page, selector):
    header, *rows = page.locator(selector).evaluate(_CELLS)
    return pd.DataFrame(rows, columns=header)


def grid(page, title):
    return shown(page, f".grid:has(> :text-is('{title}')) table")


def numbers(texts):
    return [float(text.replace(",", "").replace("\u2212", "-").rstrip("%")) for text in texts]


def assert_picking_changes_the_charts(page, totals, geoid):
    before = page.evaluate(_PICTURES)
    page.select_option("#area", geoid)
    after = page.evaluate(_PICTURES)
    assert before
    assert not set(before) & set(after)
    county = totals[totals["geoid"] == geoid]
    assert county["name"].iloc[0] in page.inner_text("#area-name")
    table = shown(page, "[data-chart=population] table").set_index("")
    table = table if "Population" in table else table.T
    for label, column in (("Population", "population"), ("80% interval, low", "low"), ("80% interval, high", "high")):
        assert numbers(table[label]) == pytest.approx(county[column].tolist(), abs=0.5)


def assert_lists(page, title, table, value):
    wide = table.groupby(["geoid", "year"])[value].sum().unstack()
    listed = grid(page, title)
    for year in wide:
        assert numbers(listed[str(year)]) == pytest.approx(wide[year].tolist(), abs=0.5)


def sheets(path):
    book = openpyxl.load_workbook(path)
    rows = {sheet.title: list(sheet.values) for sheet in book.worksheets[1:]}
    return {title: pd.DataFrame(cells[3:], columns=cells[2]) for title, cells in rows.items()}
