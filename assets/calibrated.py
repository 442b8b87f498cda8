"""The steps in which `calibrated` differs from the Maine methods. They replace those of the same table."""

from dataclasses import replace

import numpy as np
import pandas as pd

from assets import rates
from assets.build.step import Step, step
from countycast.core import engine, totals
from countycast.core.cohorts import to_array
from countycast.core.ledger import Ledger
from countycast.counties import tables as outputs
from countycast.counties.calibrated import controls as targets
from countycast.counties.calibrated import projection
from countycast.counties.calibrated.national_fertility import national_fertility
from countycast.project.model import Project
from countycast.rates import tables
from countycast.rates.calibrated import age_pattern, standard_rates, trend
from countycast.rates.calibrated.fitted import FITTED
from countycast.rates.calibrated.series import Series
from countycast.rates.denominators import Denominators
from countycast.rates.history import History, rate_window
from countycast.rates.vital_rates import fertility_rates, survival_rates


def _denominators(
    county_history: pd.DataFrame, project: Project, components: pd.DataFrame | None, population: pd.DataFrame | None
) -> Denominators:
    history = History(county_history[county_history["year"] <= project.base_year])
    return Denominators.without_nation(history, rate_window(project.base_year), components, population)


@step(tables.SURVIVAL_RATES, "rates")
def observed_survival(
    deaths: pd.DataFrame,
    population: pd.DataFrame,
    county_history: pd.DataFrame,
    project: Project,
    ledger: Ledger,
    components: pd.DataFrame | None = None,
) -> pd.DataFrame:
    return survival_rates(deaths, _denominators(county_history, project, components, population), ledger)


@step(tables.FERTILITY_RATES, "rates")
def observed_fertility(
    births: pd.DataFrame,
    population: pd.DataFrame,
    county_history: pd.DataFrame,
    project: Project,
    ledger: Ledger,
    components: pd.DataFrame | None = None,
) -> pd.DataFrame:
    """Mean yearly births over mean women, averaged with the next age group and times five.

    Withheld or missing cells take the state's rate, then the nation's, scaled to the county's total births.
    """
    return fertility_rates(births, _denominators(county_history, project, components, population), ledger)


@step(tables.SURVIVAL_RATES, "rates")
def standard_survival(
    county_history: pd.DataFrame, project: Project, ledger: Ledger, components: pd.DataFrame | None = None
) -> pd.DataFrame:
    """The project has no `deaths`, so standard death rates serve, scaled to the county's total in `components`."""
    return standard_rates.survival_rates(_denominators(county_history, project, components, None), FITTED, ledger)


@step(tables.FERTILITY_RATES, "rates")
def standard_fertility(
    county_history: pd.DataFrame, project: Project, ledger: Ledger, components: pd.DataFrame | None = None
) -> pd.DataFrame:
    """The project has no `births`, so standard rates serve, scaled to `components` or else to the children under 5."""
    return standard_rates.fertility_rates(_denominators(county_history, project, components, None), FITTED, ledger)


@step(tables.COUNTY_TRENDS, "rates")
def county_trends(county_history: pd.DataFrame, project: Project, ledger: Ledger) -> pd.DataFrame:
    """A weighted sum of each county's recent and long-run growth, natural increase and size.

    A jump between two series of estimates is not growth, and is left out.
    """
    return trend.county_trends(Series(county_history, project.base_year, ledger), FITTED, ledger)


@step(tables.MIGRATION_PATTERN, "rates")
def migration_pattern(
    county_history: pd.DataFrame,
    survival_rates: pd.DataFrame,
    fertility_rates: pd.DataFrame,
    project: Project,
    ledger: Ledger,
    college: pd.DataFrame | None = None,
    migration: pd.DataFrame | None = None,
) -> pd.DataFrame:
    """How cohorts changed beyond their births and deaths, shrunk toward the state's pattern where they are small."""
    series = Series(county_history, project.base_year, Ledger())  # county_trends records its breaks
    vital = engine.VitalRates.of(survival_rates.merge(fertility_rates), series.counties)
    return age_pattern.migration_pattern(series, vital, college, migration, FITTED, ledger)


@step(tables.CALIBRATED_RATES, "rates")
def county_rates(
    survival_rates: pd.DataFrame, fertility_rates: pd.DataFrame, migration_pattern: pd.DataFrame
) -> pd.DataFrame:
    """Survival, fertility and the migration pattern side by side, as the engine uses them."""
    return rates.side_by_side(survival_rates, fertility_rates, migration_pattern)


@step(outputs.COUNTY_COMPONENTS, "counties", if_given=("county_totals",))
def county_components(
    county_history: pd.DataFrame,
    county_rates: pd.DataFrame,
    project: Project,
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
    assert project.counties
    base = engine.base_cohorts(county_history, project.base_year, Ledger(), county_totals)  # county_cohorts records it
    geoids = sorted(base["geoid"].unique())
    if county_trends is None:
        goals = np.array([engine.given_totals(county_totals, geoids, year) for year in years])
    else:
        goals = trend.trend_totals(county_trends, years, FITTED)
    if project.counties.control == "national_projection":
        goals = targets.control(
            goals, geoids, years, targets.of_nation(national_projection, base, years, ledger), ledger
        )
    elif project.counties.control == "state_projection":
        goals = targets.control(goals, geoids, years, state_projection, ledger)
    steps = projection.project(
        to_array(base, "population", geoid=geoids),
        projection.Counties.of(county_rates, geoids, FITTED),
        goals,
        years,
        projection.WhatIf(**project.counties.assumptions.model_dump()),
        ledger,
        [] if national_projection is None else national_fertility(national_projection, years, FITTED, ledger),
    )
    return engine.components_table(steps, geoids, years)


@step(outputs.CALIBRATED_TOTALS, "counties")
def county_totals(
    county_cohorts: pd.DataFrame, population: pd.DataFrame | None = None, components: pd.DataFrame | None = None
) -> pd.DataFrame:
    """The sum of each county's cohorts, with an 80% interval from past errors for counties of its size."""
    summed = totals.with_names(totals.total_population(county_cohorts), population, components)
    return trend.with_interval(summed, FITTED)


def steps(project: Project) -> list[Step]:
    if not (project.counties and project.is_calibrated):
        return []
    survival = replace(observed_survival, description=rates.survival_rates.description)
    chosen = [
        survival if "deaths" in project.inputs else standard_survival,
        observed_fertility if "births" in project.inputs else standard_fertility,
        migration_pattern,
        county_rates,
    ]
    # An uncontrolled project must be told that its state_projection goes unused.
    wants = [name for name in county_components.wants if name != "state_projection" or project.counties.control == name]
    chosen.append(replace(county_components, wants=tuple(wants)))
    return chosen if "county_totals" in project.given else [*chosen, county_trends, county_totals]
