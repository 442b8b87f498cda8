"""The rates of the Maine methods."""

from dataclasses import replace

import pandas as pd

from assets.build.step import Step, step
from assets.rates.shared import side_by_side
from countycast.core.cohorts import Cohorts, national_cohorts, to_array
from countycast.core.declaration import STEP
from countycast.core.errors import InputError
from countycast.core.ledger import Ledger
from countycast.counties.settings import Counties
from countycast.project.model import Project
from countycast.rates import college as college_method
from countycast.rates import migration_rates as migration_method
from countycast.rates import tables, vital_rates
from countycast.rates.denominators import Denominators
from countycast.rates.history import History, rate_window
from countycast.rates.maine_outlooks import OUTLOOKS
from countycast.rates.migration_scaling import Scaling


def _nation(national_projection: pd.DataFrame, project: Project) -> Cohorts:
    return national_cohorts(national_projection, [project.base_year])[0]


@step(tables.COLLEGE_POPULATION, "rates")
def college_population(
    college: pd.DataFrame, county_history: pd.DataFrame, project: Project, settings: Counties, ledger: Ledger
) -> pd.DataFrame:
    """Students, capped at the cohort that lives in the county, and the yearly flow that holding them implies."""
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
    components: pd.DataFrame | None = None,
    survival_rates: pd.DataFrame | None = None,
) -> pd.DataFrame:
    """ACS movers, less students: leavers as a share of the county, arrivals as a share of the rest of the nation.

    With `scale_migration`, the movers are first scaled to the county's net migration in `components`.
    """
    history, nation = History(county_history), _nation(national_projection, project)
    scaling = None
    if settings.scale_migration:
        assert components is not None
        assert survival_rates is not None
        next_nation = national_cohorts(national_projection, [project.base_year + STEP])[0]
        scaling = Scaling(components, to_array(survival_rates, "survival", geoid=history.counties), next_nation)
    return migration_method.migration_rates(
        migration, college_population, history, nation, project.base_year, OUTLOOKS[settings.method], ledger, scaling
    )


@step(tables.COUNTY_RATES, "rates")
def county_rates(
    survival_rates: pd.DataFrame,
    fertility_rates: pd.DataFrame,
    migration_rates: pd.DataFrame,
    college_population: pd.DataFrame | None = None,
) -> pd.DataFrame:
    """Survival, fertility, migration and the college population side by side, as the engine uses them."""
    return side_by_side(survival_rates, fertility_rates, migration_rates, college_population)


def steps(project: Project) -> list[Step]:
    migration = replace(migration_rates, wants=("college_population",))
    if (settings := project.section(Counties)) and settings.scale_migration:
        migration = migration_rates
        if "county_rates" in project.given:
            raise InputError(
                f"{project.file}: given county_rates fix migration. Remove scale_migration from [counties]."
            )
        if "components" not in project.inputs:
            raise InputError(f'{project.file}: scale_migration needs components = "<file>" under [inputs]. Add it.')
    college = [college_population] if "college" in project.inputs else []
    return [*college, survival_rates, fertility_rates, migration, county_rates]
