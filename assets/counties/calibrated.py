"""The projection of `calibrated`."""

from dataclasses import replace

import pandas as pd

from assets.build.step import Step, step
from countycast.core import totals
from countycast.core.ledger import Ledger
from countycast.counties import tables
from countycast.counties.base import base_cohorts
from countycast.counties.between_steps import totals_in_steps, with_steps
from countycast.counties.calibrated import interval
from countycast.counties.calibrated.method import Outside, project_counties
from countycast.counties.settings import Counties
from countycast.project.model import Project
from countycast.rates.calibrated.fitted import FITTED


@step(tables.COUNTY_COMPONENTS, "counties", if_given=("county_totals", "county_employment"))
def county_components(
    county_history: pd.DataFrame,
    county_rates: pd.DataFrame,
    population: pd.DataFrame,
    settings: Counties,
    steps: list[int],
    ledger: Ledger,
    county_trends: pd.DataFrame | None = None,
    components: pd.DataFrame | None = None,
    national_projection: pd.DataFrame | None = None,
    state_projection: pd.DataFrame | None = None,
    county_totals: pd.DataFrame | None = None,
    county_employment: pd.DataFrame | None = None,
) -> pd.DataFrame:
    """The cohort-component projection, with migration adjusted until each county meets its total.

    That total is the nation's growth, plus the county's fading lead over the nation, plus part of the change in its own
    births less deaths. Students and inmates stay in place. A what-if keeps the adjusted migration rates.
    """
    county_totals = totals_in_steps(county_totals, steps)
    base = base_cohorts(county_history, steps[0], Ledger(), county_totals)  # county_cohorts records it
    outside = Outside(population, components, national_projection, state_projection, county_totals, county_employment)
    return project_counties(base, county_rates, county_trends, outside, settings, steps, FITTED, ledger)


@step(tables.CALIBRATED_TOTALS, "counties")
def county_totals(
    county_cohorts: pd.DataFrame,
    county_components: pd.DataFrame,
    ledger: Ledger,
    population: pd.DataFrame | None = None,
    components: pd.DataFrame | None = None,
) -> pd.DataFrame:
    """The sum of each county's cohorts, with an 80% interval from past errors for counties of its size and pace."""
    summed = totals.with_names(totals.total_population(county_cohorts), population, components)
    return interval.with_interval(summed, with_steps(summed, county_components), FITTED, ledger)


@step(tables.CALIBRATED_STATE_TOTALS, "counties")
def state_totals(state_cohorts: pd.DataFrame, county_totals: pd.DataFrame) -> pd.DataFrame:
    """The sum of each state's cohorts, with an 80% interval pooled from its counties'."""
    return interval.with_state_interval(totals.total_population(state_cohorts), county_totals, FITTED)


def steps(project: Project, settings: Counties) -> list[Step]:
    # An uncontrolled project must be told that its state_projection goes unused.
    wants = [name for name in county_components.wants if name != "state_projection" or settings.control == name]
    with_intervals = [] if "county_totals" in project.given else [county_totals, state_totals]
    # Only given jobs can drive migration: computed ones follow the population, which would make a cycle.
    if_given = ("county_totals", *["county_employment"] * bool(settings.jobs_filled_by_migrants))
    return [replace(county_components, wants=tuple(wants), if_given=if_given), *with_intervals]
