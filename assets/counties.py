"""The counties stage."""

import pandas as pd

from assets.build.step import Step, step
from assets.rates import variant
from countycast.core import engine, totals
from countycast.core.ledger import Ledger
from countycast.counties import tables as outputs
from countycast.project.model import Project


@step(outputs.COUNTY_COMPONENTS, "counties", if_given=("county_totals",))
def county_components(
    county_history: pd.DataFrame,
    county_rates: pd.DataFrame,
    national_projection: pd.DataFrame,
    project: Project,
    years: list[int],
    ledger: Ledger,
    county_totals: pd.DataFrame | None = None,
) -> pd.DataFrame:
    """The cohort-component projection: each cohort survives, migrates, bears children and ages, five years a step.

    Students are taken out before a step and put back after it. Given county totals scale each step.
    """
    base = engine.base_cohorts(county_history, project.base_year, Ledger(), county_totals)  # county_cohorts records it
    return engine.project_components(
        base, county_rates, national_projection, years, variant(project), ledger, county_totals
    )


@step(outputs.COUNTY_COHORTS, "counties", if_given=("county_totals",))
def county_cohorts(
    county_history: pd.DataFrame,
    county_components: pd.DataFrame,
    project: Project,
    ledger: Ledger,
    county_totals: pd.DataFrame | None = None,
) -> pd.DataFrame:
    """The observed base year, then the population at the end of each step."""
    return pd.concat([engine.base_cohorts(county_history, project.base_year, ledger, county_totals), county_components])


@step(outputs.COUNTY_TOTALS, "counties")
def county_totals(
    county_cohorts: pd.DataFrame, population: pd.DataFrame | None = None, components: pd.DataFrame | None = None
) -> pd.DataFrame:
    """The sum of each county's cohorts, named as in the Census files."""
    return totals.with_names(totals.total_population(county_cohorts), population, components)


@step(outputs.STATE_COHORTS, "counties")
def state_cohorts(county_cohorts: pd.DataFrame) -> pd.DataFrame:
    """The sum of each state's counties, cohort by cohort."""
    return totals.state_cohorts(county_cohorts)


@step(outputs.STATE_TOTALS, "counties")
def state_totals(state_cohorts: pd.DataFrame) -> pd.DataFrame:
    """The sum of each state's cohorts."""
    return totals.total_population(state_cohorts)


def steps(project: Project) -> list[Step]:
    sums = [county_totals, state_cohorts, state_totals]
    if project.runs_engine:
        return [county_components, county_cohorts, *sums]
    return sums if "county_cohorts" in project.given else []
