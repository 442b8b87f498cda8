"""The rates of `calibrated`."""

import pandas as pd

from assets.build.step import Step, step
from assets.rates.shared import side_by_side
from countycast.core.engine import VitalRates
from countycast.core.keys import kept
from countycast.core.ledger import Ledger
from countycast.counties.settings import Counties
from countycast.project.model import Project
from countycast.rates import tables
from countycast.rates.calibrated import age_pattern, launch_rates, trend
from countycast.rates.calibrated.fitted import FITTED
from countycast.rates.calibrated.series import Series
from countycast.rates.denominators import Denominators
from countycast.rates.history import History, rate_window


def _usable(rows: pd.DataFrame | None, settings: Counties) -> pd.DataFrame | None:
    """Without the single years that the project leaves out, unless there is nothing else."""
    if rows is None:
        return None
    left_out = rows["year"].isin(settings.leave_out) & (rows.get("years", 1) == 1)
    return rows if left_out.all() else rows[~left_out]


def _denominators(
    county_history: pd.DataFrame, project: Project, components: pd.DataFrame | None, population: pd.DataFrame
) -> Denominators:
    history = History(kept(county_history, county_history["year"] <= project.base_year))
    return Denominators.without_nation(history, rate_window(project.base_year), components, population)


@step(tables.SURVIVAL_RATES, "rates")
def survival_rates(
    population: pd.DataFrame,
    county_history: pd.DataFrame,
    project: Project,
    settings: Counties,
    ledger: Ledger,
    deaths: pd.DataFrame | None = None,
    components: pd.DataFrame | None = None,
) -> pd.DataFrame:
    """A life table from the county's death rates, less the pandemic's excess, at the level of the latest `components`.

    Withheld or missing cells take the state's rate, then the nation's. Without `deaths`, standard rates serve.
    """
    denominators = _denominators(county_history, project, _usable(components, settings), population)
    return launch_rates.survival_rates(_usable(deaths, settings), denominators, FITTED, ledger)


@step(tables.FERTILITY_RATES, "rates")
def fertility_rates(
    population: pd.DataFrame,
    county_history: pd.DataFrame,
    project: Project,
    settings: Counties,
    ledger: Ledger,
    births: pd.DataFrame | None = None,
    components: pd.DataFrame | None = None,
) -> pd.DataFrame:
    """Mean yearly births over mean women, at the level of the latest `components`.

    Withheld or missing cells take the state's rate, then the nation's. Without `births`, standard rates serve, scaled
    to `components` or else to the children under 5.
    """
    denominators = _denominators(county_history, project, _usable(components, settings), population)
    return launch_rates.fertility_rates(_usable(births, settings), denominators, FITTED, ledger)


@step(tables.COUNTY_TRENDS, "rates")
def county_trends(
    county_history: pd.DataFrame,
    project: Project,
    settings: Counties,
    ledger: Ledger,
    components: pd.DataFrame | None = None,
) -> pd.DataFrame:
    """A weighted sum of each county's recent and long-run growth, natural increase and size.

    A jump between two series of estimates is not growth, and is left out.
    """
    series = Series(county_history, project.base_year, ledger)
    return trend.with_trend(trend.observe(series, components, settings.leave_out, FITTED, ledger), FITTED)


@step(tables.MIGRATION_PATTERN, "rates")
def migration_pattern(
    county_history: pd.DataFrame,
    survival_rates: pd.DataFrame,
    fertility_rates: pd.DataFrame,
    project: Project,
    settings: Counties,
    ledger: Ledger,
    college: pd.DataFrame | None = None,
    migration: pd.DataFrame | None = None,
) -> pd.DataFrame:
    """How cohorts changed beyond their births and deaths, shrunk toward the state's pattern where they are small."""
    series = Series(county_history, project.base_year, Ledger(), settings.leave_out)  # county_trends records its breaks
    vital = VitalRates.at_mid_step(survival_rates.merge(fertility_rates), series.counties)
    deaths_are_known = bool((survival_rates["survival_source"] != "standard").any())
    return age_pattern.migration_pattern(series, vital, deaths_are_known, college, migration, FITTED, ledger)


@step(tables.CALIBRATED_RATES, "rates")
def county_rates(
    survival_rates: pd.DataFrame, fertility_rates: pd.DataFrame, migration_pattern: pd.DataFrame
) -> pd.DataFrame:
    """Survival, fertility and the migration pattern side by side, as the engine uses them."""
    return side_by_side(survival_rates, fertility_rates, migration_pattern)


def steps(project: Project) -> list[Step]:
    trends = [] if "county_totals" in project.given else [county_trends]
    return [survival_rates, fertility_rates, migration_pattern, county_rates, *trends]
