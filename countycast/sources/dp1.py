"""The decennial census profile DP-1, from FactFinder or data.census.gov."""

import re

import pandas as pd

from countycast.core.errors import InputError
from countycast.files.layout import Layout, Source
from countycast.sources.census_geography import census_places, label_row
from countycast.sources.vintage import agreed_vintage

_COUNT = re.compile(r"hd01_s\d+|hc01_vc\d+|dp1_\d{4}c")
# By label, because each census numbers its lines anew.
_ITEMS = {"population": "total population", "household_population": "in households", "households": "total households"}


def _year(source: Source) -> int:
    for name in source.file_names:
        if found := re.search(r"(?:dec_|decennial[a-z0-9]*?20)(\d0)[_.]", name):
            return agreed_vintage(source, published := 2000 + int(found[1])) or published
    if stated := agreed_vintage(source, None):
        return stated
    for name in source.file_names:
        if len(years := set(re.findall(r"(?<!\d)20\d0(?![\d-])", name))) == 1:
            return int(years.pop())
    raise InputError(
        f"{source.name}: DP-1 doesn't say its census, nor does this file's name. "
        'State it: { path = "...", vintage = 2020 } in the project file, or --vintage with read.'
    )


def _read(source: Source) -> pd.DataFrame:
    year = _year(source)
    labels, rows = label_row(source)
    last_words = {
        name: re.split(r"!!| - |; ", label)[-1].lower() for name, label in labels.items() if _COUNT.fullmatch(name)
    }
    columns = {}
    for item, words in _ITEMS.items():
        labelled = [name for name, label in last_words.items() if label == words]
        if not labelled:
            raise InputError(
                f'{source.name}: no column is labelled "{words}". Use all of DP-1, with its row of labels.'
            )
        columns[item] = labelled[0]
    cells = census_places(source, columns.values(), rows)
    # Subdivision 00000 is open water.
    cells = cells.where(cells.key["geoid"].str.fullmatch(r"\d{5}(?!00000)\d{5}"))
    if cells.frame.empty:
        raise InputError(
            f"{source.name}: it has no county subdivisions. Download DP-1 for those. Where towns are parts of places, "
            "DP-1 cannot serve: give a plain table."
        )
    for name in columns.values():  # FactFinder marks a corrected count as 1234(r567)
        cells.frame[name] = cells.text(name).str.replace(r"\s*\(r\d+\)$", "", regex=True)
    return pd.DataFrame(cells.key | {item: cells.count(name) for item, name in columns.items()}).assign(year=year)


DP1_LAYOUT = Layout(
    "Census DP-1 for county subdivisions", lambda header: len(list(filter(_COUNT.fullmatch, header))) > 2, _read
)
