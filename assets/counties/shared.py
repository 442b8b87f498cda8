"""The steps that every county method shares."""

import pandas as pd

from assets.build.step import step
from countycast.core import totals
from countycast.core.ledger import Ledger
from countycast.counties import migration_kinds, tables
from countycast.counties.base import base_cohorts, scaled_to_given
from countycast.counties.between_steps import cohorts_in_years
from countycast.counties.migration_kinds import Immigration
from countycast.counties.nation import Nation
from countycast.counties.settings import Counties
from countycast.project.model import Project
from countycast.rates.calibrated.fitted import FITTED


@step(tables.COUNTY_COHORTS, "counties", if_given=("county_totals",))
def county_cohorts(
    county_history: pd.DataFrame,
    county_components: pd.DataFrame,
    project: Project,
    steps: list[int],
    years: list[int],
    ledger: Ledger,
    county_totals: pd.DataFrame | None = None,
) -> pd.DataFrame:
    """The observed base year, then the population at the end of each step. Years between steps follow each cohort."""
    base = base_cohorts(county_history, project.base_year, ledger, county_totals)
    cohorts = cohorts_in_years(pd.concat([base, county_components[list(base)]]), steps, years, ledger)
    return cohorts if county_totals is None or years == steps else scaled_to_given(cohorts, county_totals)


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


@step(tables.COUNTY_MIGRATION, "counties")
def county_migration(
    county_components: pd.DataFrame,
    settings: Counties,
    steps: list[int],
    ledger: Ledger,
    components: pd.DataFrame | None = None,
    national_projection: pd.DataFrame | None = None,
) -> pd.DataFrame:
    """Net migration by kind. A county keeps its recent share of the nation's immigration, and the rest goes by age."""
    people = county_components[county_components["year"] == steps[1]].groupby("geoid")["start"].sum()
    nation = None if national_projection is None else Nation.of(national_projection, steps, FITTED)
    abroad = Immigration.of(people, components, nation, steps, ledger)
    return migration_kinds.county_migration(county_components, abroad, settings.assumptions, steps)
