"""The Census Bureau's workbooks of yearly totals, which name their places and have no codes."""

import re
import unicodedata
from dataclasses import replace
from itertools import takewhile

import numpy as np
import pandas as pd

from countycast.core.errors import InputError
from countycast.core.geography import STATE_NAMES
from countycast.core.ledger import Kind, Ledger
from countycast.files.cells import Cells
from countycast.files.layout import Layout, Part, Source

_STATES = {name: fips for fips, name in STATE_NAMES.items()}
_UNCODED = "lacks_code"


def is_workbook(header: list[str]) -> bool:
    return header[0] == "geographic_area" and any(label.startswith("population_estimate") for label in header)


def is_of_counties(source: Source) -> bool:
    """Only the title tells, since the workbooks of every level have one header."""
    titles = takewhile(lambda row: row[0] < source.header_line, source.sheet.rows(source.delimiter))
    return any("population for counties" in " ".join(cells).lower() for _, cells in titles)


def named_estimates(source: Source) -> tuple[Cells, list[str]]:
    """The rows, keyed by name, and the columns of July estimates, which are labelled by year."""
    rows = source.rows()
    line, second_header = next(rows, (source.header_line, []))
    years = [label.strip() for label in second_header if re.fullmatch(r"\d{4}", label.strip())]
    if not years:
        raise InputError(f"{source.name}, row {line}: expected the years of the estimates. Use the file as published.")
    header = ["name", *(label.strip() for label in second_header[1:])]
    header += [""] * (len(source.header) - len(header))
    cells = replace(source, header=header).load(["name", *years], rows)
    cells.key = {"name": cells.text("name").str.lstrip(".")}
    return cells, years


def _read_counties(source: Source) -> pd.DataFrame:
    """A county has only its state's code until `code_counties` gives it its own."""
    cells, years = named_estimates(source)
    cells = cells.where(cells.key["name"] != "United States")
    names = cells.key["name"].str.extract(r"^(?:([^,]*), )?([^,]*)$")
    county, state = names[0], names[1].map(_STATES)
    problem = 'is not written as "York County, Maine". A workbook of towns belongs to the role town_population.'
    cells.require(state.notna(), "name", problem)
    places = pd.DataFrame({"geoid": state, "name": county.fillna(names[1]), _UNCODED: county.notna()})
    places = places.assign(births=np.nan, deaths=np.nan, net_migration=np.nan)
    frame = pd.concat(places.assign(year=int(year), population=cells.count(year)) for year in years)
    return frame[frame["geoid"].isin(source.states).to_numpy()] if source.states else frame


def _keys(frame: pd.DataFrame) -> list[tuple[str, str]]:
    """State and name, without what varies between vintages: La Salle and LaSalle, Doña Ana and Dona Ana."""
    letters = {name: re.sub("[^a-z]", "", unicodedata.normalize("NFKD", name).lower()) for name in set(frame["name"])}
    return [(geoid[:2], letters[name]) for geoid, name in zip(frame["geoid"], frame["name"], strict=True)]


def code_counties(parts: list[Part], ledger: Ledger) -> list[Part]:
    """Gives a workbook's counties the codes that they have in the role's other files."""
    if not any(_UNCODED in part.frame for part in parts):
        return parts
    codes: dict[tuple[str, str], str] = {}
    for frame in (part.frame for part in parts if "name" in part.frame and _UNCODED not in part.frame):
        counties = frame[["geoid", "name"]].dropna().drop_duplicates()
        counties = counties[(counties["geoid"].str.len() == 5).to_numpy()]
        codes.update(zip(_keys(counties), counties["geoid"], strict=True))
    return [_coded(part, codes, ledger) if _UNCODED in part.frame else part for part in parts]


def _coded(part: Part, codes: dict[tuple[str, str], str], ledger: Ledger) -> Part:
    frame, is_county = part.frame.drop(columns=_UNCODED), part.frame[_UNCODED].to_numpy(bool)
    found = pd.Series([codes.get(key) for key in _keys(frame)], frame.index, "str")
    lost = is_county & found.isna().to_numpy()
    if lost.any() and lost.sum() == is_county.sum():
        raise InputError(
            f"{part.name}: this workbook names its counties but has no codes. List a co-est alldata file of the same "
            "counties before it, to supply them."
        )
    missing = frame.loc[lost, ["geoid", "name"]].drop_duplicates()
    ledger.record(Kind.UNMATCHED_NAME, missing["geoid"], missing["name"])
    return part._replace(frame=frame.assign(geoid=np.where(is_county, found, frame["geoid"]))[~lost])


COUNTY_WORKBOOK = Layout("the Census co-est workbook", is_workbook, _read_counties)
