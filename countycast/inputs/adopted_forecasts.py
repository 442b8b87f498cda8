"""Tables that the project gives instead of computing."""

from collections.abc import Sequence

import numpy as np
import pandas as pd

from countycast.core.cohorts import LABELS, to_array
from countycast.core.declaration import Table
from countycast.core.errors import InputError, some
from countycast.core.ledger import Kind, Ledger
from countycast.core.settings import Outline
from countycast.core.totals import with_names
from countycast.rates.life_table import life_table_survival
from countycast.rates.vital_rates import operational_fertility, operational_survival


def given_years(given: pd.DataFrame, file: str, base_year: int, end_year: int) -> list[int]:
    """The project's years, where a given table sets them."""
    years = sorted(int(year) for year in given["year"].unique())
    for key, year in (("base_year", base_year), ("end_year", end_year)):
        if year not in years:
            raise InputError(f"{file}: there are no rows for {key} {year}, only {some(years, 12)}. Change {key}.")
    return [year for year in years if base_year <= year <= end_year]


def adopt(
    given: pd.DataFrame, table: Table, file: str, years: Sequence[int], project: Outline, ledger: Ledger
) -> pd.DataFrame:
    """A given table cut to the project's years. Its suites then check it like any other."""
    if "survival" in given:
        return _adopt_rates(given, file)
    if "geoid" in given:
        ledger.record(
            Kind.PLACE_LEFT_OUT, sorted(set(project.states or ()) - set(given["geoid"].str[:2])), f"not in {file}"
        )
    have = set(given["year"].unique().tolist())
    between = [year for year in years if year not in have and min(have) < year < max(have)] if project.years else []
    if absent := sorted(set(years) - have - set(between)):
        raise InputError(f"{file}: there are no rows for {some(absent)}. The project's years are {some(years, 12)}.")
    ledger.record(Kind.YEAR_LEFT_OUT, cell=[str(year) for year in sorted(have - set(years))])
    ledger.record(Kind.YEAR_INTERPOLATED, cell=[str(year) for year in between])
    given = pd.concat([given[given["year"].isin(years)], *(_interpolated(given, table, year) for year in between)])
    return with_names(given, given) if "name" in given else given


def _interpolated(given: pd.DataFrame, table: Table, year: int) -> pd.DataFrame:
    """In a straight line, which keeps parts adding to their wholes. A row that either end lacks stays missing."""
    before, after = given["year"][given["year"] < year].max(), given["year"][given["year"] > year].min()
    key, numbers = [name for name in table.key if name != "year"], [c.name for c in table.values if c.kind == "number"]
    both = given[given["year"] == before].merge(
        given[given["year"] == after][key + numbers], on=key, suffixes=("", "_next")
    )
    part = (year - before) / (after - before)
    return both.assign(year=year, **{n: (1 - part) * both[n] + part * both[f"{n}_next"] for n in numbers})[list(given)]


def _adopt_rates(rates: pd.DataFrame, file: str) -> pd.DataFrame:
    """The engine reads the five-year rates, so yearly ones that say otherwise would be published but have no effect."""
    counties = sorted(rates["geoid"].unique())
    for yearly, five_year, rules in (
        ("death_rate", "survival", (operational_survival, life_table_survival)),
        ("birth_rate", "fertility", (operational_fertility,)),
    ):
        stated, behind = (to_array(rates, name, geoid=counties) for name in (five_year, yearly))
        unlike = min((np.abs(rule(behind) - stated) > 1e-3 for rule in rules), key=np.sum)
        for county, sex, age in np.argwhere(unlike)[:1]:
            raise InputError(
                f"{file}: {five_year} does not follow from {yearly} for county {counties[county]}, {LABELS[sex, age]}. "
                f"The projection uses {five_year}: edit that, and remove the column {yearly}."
            )
    return rates.assign(**{name: "given" for name in rates if name.endswith("_source")})
