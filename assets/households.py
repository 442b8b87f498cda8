"""The households stage."""

import pandas as pd

from assets.build.step import Step, step
from countycast.core.coverage import record_far_years
from countycast.core.ledger import Ledger
from countycast.households import blocks
from countycast.households.household_size import project_households
from countycast.households.settings import Households
from countycast.households.tables import TOWN_BLOCKS, TOWN_HOUSEHOLDS
from countycast.project.model import Project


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


@step(TOWN_BLOCKS, "households")
def town_blocks(census_blocks: pd.DataFrame, town_totals: pd.DataFrame, ledger: Ledger) -> pd.DataFrame:
    """Each census block, under the projected town that it lies in."""
    return blocks.town_blocks(census_blocks, pd.Index(town_totals["geoid"].unique()), ledger)


def steps(project: Project) -> list[Step]:
    return [
        *[town_blocks] * ("census_blocks" in project.inputs),
        *[town_households] * bool(project.section(Households)),
    ]
