"""The rates of `calibrated`."""

import pandas as pd

from assets.build.step import Step, step
from assets.rates.shared import side_by_side
from countycast.core import engine
from countycast.core.ledger import Ledger
from countycast.project.model import Project
from countycast.rates import tables, vital_rates
from countycast.rates.calibrated import age_pattern, standard_rates, trend
from countycast.rates.calibrated.fitted import FITTED
from countycast.rates.calibrated.series import Series
from countycast.rates.denominators import Denominators
from countycast.rates.history import History, rate_window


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
    return side_by_side(survival_rates, fertility_rates, migration_pattern)


def steps(project: Project) -> list[Step]:
    return [
        observed_survival if "deaths" in project.inputs else standard_survival,
        observed_fertility if "births" in project.inputs else standard_fertility,
        migration_pattern,
        calibrated_rates,
        *[county_trends] * ("county_totals" not in project.given),
    ]
