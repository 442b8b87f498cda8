"""The households stage."""

import pandas as pd

from assets.step import Step, step
from countycast.adjustments import Ledger
from countycast.methods.households import project_households
from countycast.methods.units import record_far_years
from countycast.project import Project
from countycast.tables.small_areas import TOWN_HOUSEHOLDS


@step(TOWN_HOUSEHOLDS, "households")
def town_households(
    town_totals: pd.DataFrame,
    households: pd.DataFrame,
    ledger: Ledger,
    household_size: pd.DataFrame | None = None,
    county_cohorts: pd.DataFrame | None = None,
    county_history: pd.DataFrame | None = None,
) -> pd.DataFrame:
    """Population times its observed share in households, divided by household size.

    Size is the `household_size` input; without it, the observed size moved with the county's share of adults;
    without cohorts, the observed size.
    """
    record_far_years("households", households, town_totals["year"].min(), ledger)
    return project_households(town_totals, households, ledger, household_size, county_cohorts, county_history)


def steps(project: Project) -> list[Step]:
    return [town_households] if project.households else []
