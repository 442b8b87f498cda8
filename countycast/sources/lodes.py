"""LEHD's LODES workplace area files: jobs by census block."""

import re

import numpy as np
import pandas as pd

from countycast.core.errors import InputError
from countycast.core.ledger import Kind, Ledger
from countycast.files.layout import Layout, Part, Source, has
from countycast.households.kinds import HouseholdKind
from countycast.sources.vintage import agreed_vintage, years_in

NAICS = (
    "11", "21", "22", "23", "31-33", "42", "44-45", "48-49", "51", "52", "53", "54", "55", "56", "61", "62", "71", "72",
    "81", "92",
)  # fmt: skip
_SECTORS = [f"cns{number:02d}" for number in range(1, len(NAICS) + 1)]
_NAME = re.compile(r"wac_(s\w{3}_jt\d\d)_(20\d\d)")
_ALL_JOBS = "s000_jt00"


def _year(source: Source) -> int:
    named = next(filter(None, map(_NAME.search, source.file_names)), None)
    if named and named[1] != _ALL_JOBS:
        source.ledger.record(HouseholdKind.SOME_JOBS_ONLY, cell=source.name)
    if year := agreed_vintage(source, int(named[2]) if named else None):
        return year
    if len(years := {year for name in source.file_names for year in years_in(name)}) == 1:
        return years.pop()
    raise InputError(
        f"{source.name}: a LODES file has its year only in its name. Keep the name that it came with, such as "
        'wa_wac_S000_JT00_2021.csv.gz, or give { path = "...", vintage = 2021 }.'
    )


def _read(source: Source) -> pd.DataFrame:
    year = _year(source)
    cells = source.load(["w_geocode", "c000", *_SECTORS])
    block = cells.key["block"] = cells.code("w_geocode", 15)
    cells.require(~block.duplicated(), "w_geocode", "is repeated. Keep one row, or add them up.")
    jobs = np.column_stack([cells.count(name) for name in _SECTORS])
    whole = np.isclose(jobs.sum(axis=1), cells.count("c000"), rtol=1e-9)
    cells.require(whole, "c000", "is not the sum of CNS01 to CNS20. Download the file again.")
    row, sector = np.nonzero(jobs)
    naics = pd.array(NAICS, "str").take(sector)
    return block.iloc[row].to_frame("block").assign(year=year, naics=naics, jobs=jobs[row, sector])


LAYOUT = Layout("a LODES workplace (WAC) file", has("w_geocode", "c000", *_SECTORS), _read)


def latest_editions(parts: list[Part], ledger: Ledger) -> list[Part]:
    """A block without jobs has no row, so a LODES file replaces all that came before it for its counties and year."""
    covered: set[str] = set()
    current = []
    for part in reversed(parts):
        county = part.frame["block"].str[:5]
        cells = county + part.frame["year"].astype("int64").astype("str")
        old = cells.isin(covered).to_numpy()
        jobs = part.frame["jobs"][old].groupby(county[old].to_numpy()).sum()
        ledger.record(Kind.SUPERSEDED, jobs.index, f"{part.name} by a later file", jobs)
        current.append(part._replace(frame=part.frame[~old]))
        if part.layout is LAYOUT:
            covered.update(cells.unique())
    return current[::-1]
