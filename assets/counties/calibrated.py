"""The projection of `calibrated`."""

import numpy as np
import pandas as pd

from assets.build.step import step
from countycast.core import engine, totals
from countycast.core.cohorts import to_array
from countycast.core.ledger import Ledger
from countycast.counties import tables
from countycast.counties.base import base_cohorts, given_totals
from countycast.counties.calibrated import controls, projection
from countycast.counties.calibrated.interval import with_interval
from countycast.counties.calibrated.national_fertility import national_fertility
from countycast.counties.settings import Counties
from countycast.project.model import Project
from countycast.rates.calibrated import trend
from countycast.rates.calibrated.fitted import FITTED


@step(tables.COUNTY_COMPONENTS, "counties", if_given=("county_totals",))
def calibrated_components(
    county_history: pd.DataFrame,
    county_rates: pd.DataFrame,
    project: Project,
    settings: Counties,
    years: list[int],
    ledger: Ledger,
    county_trends: pd.DataFrame | None = None,
    national_projection: pd.DataFrame | None = None,
    state_projection: pd.DataFrame | None = None,
    county_totals: pd.DataFrame | None = None,
) -> pd.DataFrame:
    """The cohort-component projection, with migration adjusted until each county meets its trend or given total.

    Students and inmates stay in place. A control scales the trends; a what-if keeps the adjusted migration rates.
    """
    base = base_cohorts(county_history, project.base_year, Ledger(), county_totals)  # county_cohorts records it
    geoids = sorted(base["geoid"].unique())
    if county_trends is None:
        goals = np.array([given_totals(county_totals, geoids, year) for year in years])
    else:
        goals = trend.trend_totals(county_trends, years, FITTED)
    if settings.control == "national_projection":
        goals = controls.control(
            goals, geoids, years, controls.of_nation(national_projection, base, years, ledger), ledger
        )
    elif settings.control == "state_projection":
        goals = controls.control(goals, geoids, years, state_projection, ledger)
    steps = projection.project(
        to_array(base, "population", geoid=geoids),
        projection.Counties.of(county_rates, geoids, FITTED),
        goals,
        years,
        projection.WhatIf(**settings.assumptions.model_dump()),
        ledger,
        [] if national_projection is None else national_fertility(national_projection, years, FITTED, ledger),
    )
    return engine.components_table(steps, geoids, years)


@step(tables.CALIBRATED_TOTALS, "counties")
def totals_with_intervals(
    county_cohorts: pd.DataFrame,
    ledger: Ledger,
    population: pd.DataFrame | None = None,
    components: pd.DataFrame | None = None,
) -> pd.DataFrame:
    """The sum of each county's cohorts, with an 80% interval from past errors for counties of its size."""
    summed = totals.with_names(totals.total_population(county_cohorts), population, components)
    return with_interval(summed, FITTED, ledger)
