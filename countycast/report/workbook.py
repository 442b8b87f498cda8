"""A formatted workbook of a release's whole numbers."""

import io
import textwrap
from collections.abc import Iterable, Iterator, Mapping, Sequence
from copy import copy
from itertools import pairwise
from typing import Any

import numpy as np
import pandas as pd
from openpyxl import Workbook
from openpyxl.cell import WriteOnlyCell
from openpyxl.cell.cell import ILLEGAL_CHARACTERS_RE
from openpyxl.styles import Alignment, Font, PatternFill
from openpyxl.utils import get_column_letter

from countycast.core.declaration import age_label
from countycast.core.years import fewer_if_many
from countycast.report.levels import Level, Measure, Names, Tables
from countycast.report.listings import ALL_SECTORS, MEASURES, Listing, labels, listing
from countycast.report.warnings import Notice, notices

_PLACES = {"state": "state", "county": "county", "zone": "zone", "town": "town", "place": "city", "part": "TAZ"}
_EXCEL_ROWS = 1_048_576 - 3
_COUNT, _CHANGE, _PERCENT, _TEXT = "#,##0", "+#,##0;-#,##0;0", "+0.0%;-0.0%;0.0%", "@"
_BLUE = "1F5C99"
_LINE = 115  # characters


class _Page:
    def __init__(self, book: Workbook, title: str) -> None:
        self.sheet = book.create_sheet(title)
        self.sheet.sheet_view.showGridLines = False
        self.sheet.page_setup.orientation, self.sheet.page_setup.fitToHeight = "landscape", 0
        self.sheet.sheet_properties.pageSetUpPr.fitToPage = True

    def style(self, **look: Any) -> Any:
        """Copying a cell's style is many times quicker than setting it."""
        model = WriteOnlyCell(self.sheet)
        for name, value in look.items():
            setattr(model, name, value)
        return model._style

    def header(self, side: str) -> Any:
        font, fill = Font(name="Calibri", size=11, bold=True, color="FFFFFF"), PatternFill("solid", fgColor=_BLUE)
        return self.style(font=font, fill=fill, alignment=Alignment(side, "center", wrap_text=True))

    def heading(self, title: str, project: str) -> None:
        self.add([title], [self.style(font=Font(name="Calibri", size=14, bold=True, color=_BLUE))])
        self.add([project], [self.style(number_format=_TEXT)])

    def add(self, values: Iterable[Any], styles: Iterable[Any]) -> None:
        cells = []
        for value, style in zip(values, styles, strict=False):
            is_text = isinstance(value, str)
            cell = WriteOnlyCell(
                self.sheet, ILLEGAL_CHARACTERS_RE.sub("", value) if is_text else None if value != value else value
            )
            cell._style = copy(style)
            if is_text:
                cell.data_type = "s"  # or "=1+1" would be a formula
            cells.append(cell)
        self.sheet.append(cells)


def _write_table(book: Workbook, title: str, project: str, text: pd.DataFrame, figures: pd.DataFrame) -> None:
    page = _Page(book, title)
    widths = [min(max(text[name].str.len().max(), len(name)) + 4, 45) for name in text] + [13] * figures.shape[1]
    for number, width in enumerate(widths, 1):
        page.sheet.column_dimensions[get_column_letter(number)].width = width
    page.sheet.freeze_panes, page.sheet.print_title_rows = "B4", "3:3"
    page.sheet.row_dimensions[3].height = 32
    page.sheet.auto_filter.ref = f"A3:{get_column_letter(len(widths))}{len(text) + 3}"
    page.heading(title, project)
    left, centre = page.header("left"), page.header("center")
    page.add([*text, *figures], [left] * text.shape[1] + [centre] * figures.shape[1])

    def number_format(name: object) -> str:
        return _PERCENT if str(name).startswith("%") else {"Change": _CHANGE, "Year": "0"}.get(str(name), _COUNT)

    formats = [_TEXT] * text.shape[1] + [number_format(name) for name in figures]
    plain, bold = (
        [page.style(number_format=f, font=Font(name="Calibri", size=11, bold=b)) for f in formats]
        for b in (False, True)
    )
    for words, numbers in zip(text.to_numpy().tolist(), figures.to_numpy(float).tolist(), strict=True):
        page.add(
            [*words, *numbers], bold if words[-1] == ALL_SECTORS or words[0] == "All projected counties" else plain
        )


def _write_warnings(book: Workbook, project: str, found: Sequence[Notice]) -> None:
    """Every warning first, so that a long list of places hides none."""
    page = _Page(book, "Warnings")
    for letter, width in zip("ABCDE", (11, 40, 28, 13, 55), strict=True):
        page.sheet.column_dimensions[letter].width = width
    plain, bold = page.style(number_format=_TEXT), page.style(font=Font(name="Calibri", size=11, bold=True))
    number_style = page.style(alignment=Alignment("left"))
    page.heading("Warnings", project)
    lines: list[tuple[int | None, str, Any]] = []
    for number, notice in enumerate(found, 1):
        first, *rest = textwrap.wrap(notice.finding(0), _LINE)
        lines += [(None, "", plain), (number, first, bold), *((None, line, bold) for line in rest)]
        lines += [(None, line, plain) for line in textwrap.wrap(notice.remedy, _LINE)]
    for label, line, style in lines:
        page.add([label, line or None], [number_style, style])
    cases = [(number, *case) for number, notice in enumerate(found, 1) for case in notice.cases]
    page.add([] if found else ["Nothing was flagged."], [plain])
    if cases:
        page.add(["Warning", "Place", "County", "Code", "Figures"], [page.header("left")] * 5)
        page.sheet.auto_filter.ref = f"A{len(lines) + 4}:E{len(lines) + 4 + len(cases)}"
    for case in cases:
        page.add(case, [number_style, *[plain] * 4])


def _with_change(found: Listing) -> pd.DataFrame:
    figures, years = found.figures, list(found.figures)
    spans = dict.fromkeys([*pairwise(fewer_if_many(years)), (years[0], years[-1])])
    percents = {f"% {a} to {b}": figures[b] / figures[a].replace(0, np.nan) - 1 for a, b in spans}
    return pd.concat([figures, found.change.rename("Change"), pd.DataFrame(percents)], axis=1)


def _by_age(people: Measure, place: str, names: Names) -> tuple[pd.DataFrame, pd.DataFrame]:
    wide = people[Level(place, ("sex", "age"))].unstack("age").rename(columns=age_label)
    codes = wide.index.to_frame(index=False)
    figures = wide.reset_index(drop=True)
    return labels(codes, place, names), pd.concat(
        [codes["year"].rename("Year"), figures, figures.sum(axis=1).rename("Total")], axis=1
    )


def _by_group(counties: pd.DataFrame, place: str, names: Names) -> tuple[pd.DataFrame, pd.DataFrame]:
    codes = counties.index.get_level_values("geoid").str[: 2 if place == "state" else 5]
    figures = counties.groupby([codes.rename(place), "year"]).sum().reset_index()
    return labels(figures, place, names), figures.drop(columns=place).rename(columns={"year": "Year"})


def _intervals(totals: pd.DataFrame, people: pd.Series, place: str, names: Names) -> tuple[pd.DataFrame, pd.DataFrame]:
    # Rounded outwards, so that the whole number of people stays inside.
    ends = {"Low": np.floor(totals["low"] + 1e-6), "High": np.ceil(totals["high"] - 1e-6)}
    figures = pd.DataFrame({"Year": totals["year"], "Population": people.to_numpy(), **ends})
    text = labels(pd.DataFrame({"county": totals["geoid"].str[:5]} | {place: totals["geoid"]}), place, names)
    if "interval_extrapolated" in totals:
        text["Interval"] = totals["interval_extrapolated"].map({True: "extrapolated", False: "tested"})
    return text, figures


def _pages(
    counts: Mapping[str, Measure], groups: Mapping[str, pd.DataFrame], tables: Tables, names: Names
) -> Iterator[tuple[str, pd.DataFrame, pd.DataFrame]]:
    for name in filter(counts.__contains__, MEASURES):
        measure = counts[name]
        for place, word in _PLACES.items():
            found = listing(measure, place, names, by_sector=True)
            if found is None or (name == "household_population" and place != "town" and "group_quarters" not in counts):
                continue
            if (
                place == "state"
                and found.labels["Code"].nunique() > 1
                and (region := listing(measure, "region", names))
            ):
                text = pd.concat([found.labels, region.labels.rename(columns={"Area": "State"})], ignore_index=True)
                found = Listing(text.fillna(""), pd.concat([found.figures, region.figures], ignore_index=True))
            yield f"{MEASURES[name]} by {word}", found.labels, _with_change(found)
        for place in ("state", "county"):
            if Level(place, ("sex", "age")) in measure:
                yield f"Age and sex by {place}", *_by_age(measure, place, names)
        for title, counties in groups.items() if name == "population" else ():
            for place in ("state", "county"):
                yield f"{title} by {place}", *_by_group(counties, place, names)
        for place in ("county", "town", "place") if name == "population" else ():
            if Level(place) in measure and "low" in (totals := tables.get(f"{place}_totals", pd.DataFrame())):
                yield f"80% intervals by {_PLACES[place]}", *_intervals(totals, measure[Level(place)], place, names)


def workbook(
    counts: Mapping[str, Measure], groups: Mapping[str, pd.DataFrame], tables: Tables, names: Names, project: str,
    about: Mapping[str, Sequence[str]],
) -> bytes:  # fmt: skip
    """`about` holds the first sheet's paragraphs, by heading."""
    book = Workbook(write_only=True)
    book.properties.creator = "countycast"
    first = _Page(book, "About")
    first.sheet.column_dimensions["A"].width = 120
    first.add([project], [first.style(font=Font(name="Calibri", size=16, bold=True, color=_BLUE))])
    for heading, paragraphs in about.items():
        first.add([], [])
        first.add([heading], [first.style(font=Font(name="Calibri", size=11, bold=True))])
        # Broken into lines, since not every program fits a row's height to its text.
        for line in (line for paragraph in paragraphs for line in textwrap.wrap(paragraph, _LINE)):
            first.add([line], [first.style()])
    _write_warnings(book, project, notices(tables))
    for title, text, figures in _pages(counts, groups, tables, names):
        for number, start in enumerate(range(0, len(text), _EXCEL_ROWS), 1):
            rows = slice(start, start + _EXCEL_ROWS)
            _write_table(book, f"{title} {number}" if start else title, project, text.iloc[rows], figures.iloc[rows])
    buffer = io.BytesIO()
    book.save(buffer)
    return buffer.getvalue()
