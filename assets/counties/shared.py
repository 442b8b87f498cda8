"""The steps that every county method shares."""

import pandas as pd

from assets.build.step import step
from countycast.core import totals
from countycast.core.ledger import Ledger
from countycast.counties import tables
from countycast.counties.base import base_cohorts
from countycast.project.model import Project


@step(tables.COUNTY_COHORTS, "counties", if_given=("county_totals",))
def county_cohorts(
    county_history: pd.DataFrame,
    county_components: pd.DataFrame,
    project: Project,
    ledger: Ledger,
    county_totals: pd.DataFrame | None = None,
) -> pd.DataFrame:
    """The observed base year, then the population at the end of each step."""
    return pd.concat([base_cohorts(county_history, project.base_year, ledger, county_totals), county_components])


@step(tables.COUNTY_TOTALS, "counties")
def county_totals(
    county_cohorts: pd.DataFrame, population: pd.DataFrame | None = None, components: pd.DataFrame | None = None
) -> pd.DataFrame:
    """The sum of each county's cohorts, named as in the Census files."""
    return totals.with_names(totals.total_population(county_cohorts), population, components)


@step(tables.STATE_COHORTS, "counties")
def state_cohorts(county_cohorts: pd.DataFrame) -> pd.DataFrame:
    """The sum of each state's counties, cohort by cohort."""
    return totals.state_cohorts(county_cohorts)


@step(tables.STATE_TOTALS, "counties")
def state_totals(state_cohorts: pd.DataFrame) -> pd.DataFrame:
    """The sum of each state's cohorts."""
    return totals.total_population(state_cohorts)
