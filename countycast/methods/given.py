"""Tables that the project gives instead of computing."""

from collections.abc import Sequence

import pandas as pd

from countycast.adjustments import Kind, Ledger
from countycast.errors import InputError, some
from countycast.methods.totals import with_names


def given_years(given: pd.DataFrame, file: str, base_year: int, end_year: int) -> list[int]:
    """The project's years, where a given table sets them."""
    years = sorted(int(year) for year in given["year"].unique())
    for key, year in (("base_year", base_year), ("end_year", end_year)):
        if year not in years:
            raise InputError(f"{file}: there are no rows for {key} {year}, only {some(years, 12)}. Change {key}.")
    return [year for year in years if base_year <= year <= end_year]


def adopt(given: pd.DataFrame, file: str, years: Sequence[int], ledger: Ledger) -> pd.DataFrame:
    """A given table cut to the project's years. Its suites then check it like any other."""
    if "year" in given:
        have = set(given["year"].unique().tolist())
        if absent := sorted(set(years) - have):
            raise InputError(
                f"{file}: there are no rows for {some(absent)}. The project's years are {some(years, 12)}."
            )
        ledger.record(Kind.YEAR_LEFT_OUT, cell=[str(year) for year in sorted(have - set(years))])
        given = given[given["year"].isin(years)]
    return with_names(given, given) if "name" in given else given
