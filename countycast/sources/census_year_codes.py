"""What YEAR means in the Census Bureau's county estimates by age and sex. Each series numbers its dates anew."""

import re
from typing import NamedTuple

import pandas as pd

from countycast.core.errors import InputError
from countycast.core.ledger import Kind
from countycast.files.cells import Cells
from countycast.files.layout import Source
from countycast.sources.vintage import agreed_vintage


class Series(NamedTuple):
    name: str
    julys: dict[int, int]  # the year of each code that is a July 1; the others are April 1
    last_code: int


def _julys(first_code: int, first_year: int, last_year: int) -> dict[int, int]:
    return dict(enumerate(range(first_year, last_year + 1), first_code))


INTERCENSAL_2000S = Series("the 2000-2010 intercensal series", _julys(2, 2000, 2009) | {13: 2010}, 13)
_INTERCENSAL = {2010: INTERCENSAL_2000S, 2020: Series("the 2010-2020 intercensal series", _julys(2, 2010, 2019), 12)}


def series_of(source: Source, cells: Cells) -> Series:
    named = next(filter(None, (re.search(r"est[-_ ]?(\d{4}|00(?=int))(int)?", n) for n in source.file_names)), None)
    vintage = agreed_vintage(source, (int(named[1]) or 2010) if named else None)
    if vintage is None:
        raise InputError(
            f"{source.name}: YEAR is a code whose meaning depends on the vintage, which the file's name doesn't give. "
            'State it: { path = "...", vintage = 2024 } in the project file, or --vintage with read.'
        )
    # Only the 2000-2010 intercensal files number their total 99.
    intercensal = bool(named and named[2]) or (
        vintage == 2010 and "agegrp" in cells and cells.integer("agegrp").eq(99).any()
    )
    if intercensal and vintage in _INTERCENSAL:
        return _INTERCENSAL[vintage]
    if intercensal or vintage < 2009 or vintage == 2010:
        raise InputError(
            f"{source.name}: the YEAR codes of {'intercensal ' * intercensal}vintage {vintage} are not known here. "
            "Give these estimates as a plain table with calendar years."
        )
    last = cells.integer("year").max()
    if vintage == 2020 and last == 12 and not named:
        raise InputError(
            f"{source.name}: its YEAR codes end at 12, as the intercensal series' do, and vintage 2020 has 13 or 14. "
            "Put the Bureau's name back: cc-est2020int for the intercensal series, or else cc-est2020."
        )
    julys = _julys(2, 2020, vintage) if vintage > 2020 else _julys(3, 2000 if vintage == 2009 else 2010, vintage)
    if vintage == 2020 and last >= 14:  # these files put April 2020 before July
        julys[14] = julys.pop(13)
    return Series(f"vintage {vintage}", julys, max(julys))


def july_years(source: Source, cells: Cells, series: Series) -> pd.Series:
    """Each row's calendar year, or 0 where its date is not July 1."""
    code = cells.integer("year")
    problem = f"is not a code of {series.name}. State the right vintage, or give a plain table."
    cells.require(code.between(1, series.last_code), "year", problem)
    year, last = code.map(series.julys).fillna(0).astype("int64"), max(series.julys.values())
    if year.any() and year.max() < last:
        source.ledger.record(Kind.YEARS_END_EARLY, cell=source.name, before=last, after=year.max())
    return year
