"""The rates stage."""

from dataclasses import replace
from functools import reduce

import pandas as pd

from assets.build.step import Step, step
from countycast.core import engine
from countycast.core.cohorts import Cohorts, national_cohorts, to_array
from countycast.core.ledger import Ledger
from countycast.counties.settings import Counties
from countycast.project.model import Project
from countycast.rates import college as college_method
from countycast.rates import migration_rates as migration_method
from countycast.rates import tables, vital_rates
from countycast.rates.calibrated import age_pattern, standard_rates, trend
from countycast.rates.calibrated.fitted import FITTED
from countycast.rates.calibrated.series import Series
from countycast.rates.denominators import Denominators
from countycast.rates.history import History, rate_window, select_counties
from countycast.rates.maine_outlooks import OUTLOOKS


def _nation(national_projection: pd.DataFrame, project: Project) -> Cohorts:
    return national_cohorts(national_projection, [project.base_year])[0]


@step(tables.COUNTY_HISTORY, "rates")
def county_history(population: pd.DataFrame, project: Project, ledger: Ledger) -> pd.DataFrame:
    """The counties with base-year data, each with all 36 cohorts and no gap in its years."""
    return select_counties(population, project.base_year, project.states, ledger)


@step(tables.COLLEGE_POPULATION, "rates")
def college_population(
    college: pd.DataFrame, county_history: pd.DataFrame, project: Project, settings: Counties, ledger: Ledger
) -> pd.DataFrame:
    """Students, capped at the cohort that lives in the county, and those who move in and away each year."""
    history = History(county_history)
    return college_method.college_population(college, history, project.base_year, OUTLOOKS[settings.method], ledger)


@step(tables.SURVIVAL_RATES, "rates")
def survival_rates(
    deaths: pd.DataFrame,
    population: pd.DataFrame,
    county_history: pd.DataFrame,
    national_projection: pd.DataFrame,
    project: Project,
    ledger: Ledger,
    components: pd.DataFrame | None = None,
) -> pd.DataFrame:
    """Mean yearly deaths over the middle year's population, compounded over five years.

    Withheld or missing cells take the state's rate, then the nation's, scaled to the county's total deaths.
    """
    nation, window = _nation(national_projection, project), rate_window(project.base_year)
    return vital_rates.survival_rates(
        deaths, Denominators(History(county_history), nation, window, components, population=population), ledger
    )


@step(tables.FERTILITY_RATES, "rates")
def fertility_rates(
    births: pd.DataFrame,
    population: pd.DataFrame,
    county_history: pd.DataFrame,
    national_projection: pd.DataFrame,
    project: Project,
    settings: Counties,
    ledger: Ledger,
    components: pd.DataFrame | None = None,
    college_population: pd.DataFrame | None = None,
) -> pd.DataFrame:
    """Mean yearly births over mean women, averaged with the next age group and times five.

    Withheld or missing cells take the state's rate, then the nation's, scaled to the county's total births.
    `maine-2016` leaves dormitory residents out of the denominators.
    """
    history = History(county_history)
    dormitories: Cohorts | float = 0.0
    if college_population is not None and not OUTLOOKS[settings.method].enrolment:
        dormitories = to_array(college_population, "college", geoid=history.counties)
    nation, window = _nation(national_projection, project), rate_window(project.base_year)
    return vital_rates.fertility_rates(
        births, Denominators(history, nation, window, components, dormitories, population), ledger
    )


@step(tables.MIGRATION_RATES, "rates")
def migration_rates(
    migration: pd.DataFrame,
    county_history: pd.DataFrame,
    national_projection: pd.DataFrame,
    project: Project,
    settings: Counties,
    ledger: Ledger,
    college_population: pd.DataFrame | None = None,
) -> pd.DataFrame:
    """ACS movers, less students: leavers as a share of the county, arrivals as a share of the rest of the nation."""
    history, nation = History(county_history), _nation(national_projection, project)
    return migration_method.migration_rates(
        migration, college_population, history, nation, project.base_year, OUTLOOKS[settings.method], ledger
    )


@step(tables.COUNTY_RATES, "rates")
def county_rates(
    survival_rates: pd.DataFrame,
    fertility_rates: pd.DataFrame,
    migration_rates: pd.DataFrame,
    college_population: pd.DataFrame | None = None,
) -> pd.DataFrame:
    """Survival, fertility, migration and the college population side by side, as the engine uses them."""
    return _side_by_side(survival_rates, fertility_rates, migration_rates, college_population)


def _side_by_side(*parts: pd.DataFrame | None) -> pd.DataFrame:
    key = tables.COUNTY_RATES.key
    return reduce(lambda left, right: left.merge(right, "outer", key), (part for part in parts if part is not None))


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
    return vital_rates.survival_rates(deaths, _denominators(county_history, project, components, population), ledger)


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
    return vital_rates.fertility_rates(births, _denominators(county_history, project, components, population), ledger)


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
def calibrated_rates(
    survival_rates: pd.DataFrame, fertility_rates: pd.DataFrame, migration_pattern: pd.DataFrame
) -> pd.DataFrame:
    """Survival, fertility and the migration pattern side by side, as the engine uses them."""
    return _side_by_side(survival_rates, fertility_rates, migration_pattern)


def county_method(project: Project) -> str | None:
    """None where no county is projected from rates."""
    settings = project.section(Counties)
    return settings.method if settings and settings.sets_steps(project) else None


def steps(project: Project) -> list[Step]:
    if (method := county_method(project)) is None:
        return []
    if method != "calibrated":
        college = [college_population] if "college" in project.inputs else []
        return [county_history, *college, survival_rates, fertility_rates, migration_rates, county_rates]
    survival = replace(observed_survival, description=survival_rates.description)
    return [
        county_history,
        survival if "deaths" in project.inputs else standard_survival,
        observed_fertility if "births" in project.inputs else standard_fertility,
        migration_pattern,
        calibrated_rates,
        *[county_trends] * ("county_totals" not in project.given),
    ]
