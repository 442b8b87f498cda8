"""The projection of the Maine methods."""

import pandas as pd

from assets.build.step import step
from countycast.core.ledger import Ledger
from countycast.counties import tables
from countycast.counties.base import base_cohorts
from countycast.counties.between_steps import totals_in_steps
from countycast.counties.maine import project_components
from countycast.counties.settings import Counties
from countycast.project.model import Project
from countycast.rates.maine_outlooks import OUTLOOKS


@step(tables.COUNTY_COMPONENTS, "counties", if_given=("county_totals",))
def county_components(
    county_history: pd.DataFrame,
    county_rates: pd.DataFrame,
    national_projection: pd.DataFrame,
    project: Project,
    settings: Counties,
    steps: list[int],
    ledger: Ledger,
    county_totals: pd.DataFrame | None = None,
) -> pd.DataFrame:
    """The cohort-component projection: each cohort survives, migrates, bears children and ages, five years a step.

    Students are taken out before a step and put back after it. Given county totals scale each step.
    """
    county_totals = totals_in_steps(county_totals, steps)
    base = base_cohorts(county_history, project.base_year, Ledger(), county_totals)  # county_cohorts records it
    return project_components(
        base, county_rates, national_projection, steps, OUTLOOKS[settings.method], ledger, county_totals
    )
