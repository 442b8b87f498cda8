"""The steps that every county method shares."""

from functools import reduce

import pandas as pd

from assets.build.step import step
from countycast.core.ledger import Ledger
from countycast.project.model import Project
from countycast.rates import tables
from countycast.rates.history import select_counties


@step(tables.COUNTY_HISTORY, "rates")
def county_history(population: pd.DataFrame, project: Project, ledger: Ledger) -> pd.DataFrame:
    """The counties with base-year data, each with all 36 cohorts and no gap in its years."""
    return select_counties(population, project.base_year, project.states, ledger)


def side_by_side(*parts: pd.DataFrame | None) -> pd.DataFrame:
    key = tables.COUNTY_RATES.key
    return reduce(lambda left, right: left.merge(right, "outer", key), (part for part in parts if part is not None))
