"""The households stage."""

from dataclasses import replace

import numpy as np
import pandas as pd

from assets.build.step import Step, step
from countycast.core.coverage import record_far_years
from countycast.core.errors import InputError
from countycast.core.ledger import Ledger
from countycast.households import blocks, counties
from countycast.households.household_size import project_households
from countycast.households.settings import Households
from countycast.households.tables import COUNTY_HOUSEHOLDS, TOWN_BLOCKS, TOWN_HOUSEHOLDS
from countycast.project.model import Project
from countycast.towns.settings import Towns


@step(TOWN_HOUSEHOLDS, "households")
def town_households(
    town_totals: pd.DataFrame,
    ledger: Ledger,
    households: pd.DataFrame | None = None,
    town_blocks: pd.DataFrame | None = None,
    household_size: pd.DataFrame | None = None,
    county_cohorts: pd.DataFrame | None = None,
    county_history: pd.DataFrame | None = None,
) -> pd.DataFrame:
    """The people outside group quarters, divided by household size.

    Both are observed in `households`, or else in the town's census blocks. Size is the `household_size` input; without
    it, the observed size moved with the county's share of adults; without cohorts, the observed size.
    """
    for role, observed in (("households", households), ("census_blocks", town_blocks)):
        if observed is not None:
            record_far_years(role, observed, town_totals["year"].min(), ledger)
    return project_households(
        town_totals, households, ledger, household_size, county_cohorts, county_history, town_blocks
    )


@step(COUNTY_HOUSEHOLDS, "households")
def county_households(
    town_households: pd.DataFrame, ledger: Ledger, county_totals: pd.DataFrame | None = None
) -> pd.DataFrame:
    """The sum of each county's towns in `town_households`."""
    return counties.county_households(town_households, county_totals, ledger)


def _first_year(towns: pd.DataFrame) -> pd.Series:
    return towns.sort_values("year").groupby("geoid")["population"].first()


@step(TOWN_BLOCKS, "households")
def town_blocks(
    census_blocks: pd.DataFrame, town_totals: pd.DataFrame, project: Project, ledger: Ledger
) -> pd.DataFrame:
    """Each census block, under the projected town that it lies in. Those of a town that has gone join the nearest."""
    return blocks.town_blocks(census_blocks, _first_year(town_totals), ledger, project.recodes, whole_counties=True)


@step(TOWN_BLOCKS, "households", if_given=("town_totals", "town_households", "town_employment"))
def given_town_blocks(
    census_blocks: pd.DataFrame,
    project: Project,
    ledger: Ledger,
    town_totals: pd.DataFrame | None = None,
    town_households: pd.DataFrame | None = None,
    town_employment: pd.DataFrame | None = None,
) -> pd.DataFrame:
    """Each census block that lies in a town of the given forecasts, under that town."""
    given = [table["geoid"] for table in (town_households, town_employment) if table is not None]
    if town_totals is not None:
        people = _first_year(town_totals)
    elif given:
        people = pd.Series(np.nan, pd.concat(given).unique())
    else:
        raise InputError("census_blocks has no towns to lie in. Add a [towns] section, or town_totals under [given].")
    return blocks.town_blocks(census_blocks, people, ledger, project.recodes, whole_counties=False)


def steps(project: Project) -> list[Step]:
    found, households = [], town_households
    if "census_blocks" in project.inputs:
        computed = project.section(Towns) and "town_totals" not in project.given
        found.append(town_blocks if computed else given_town_blocks)
    else:
        wants = tuple(name for name in households.wants if name != "households")
        households = replace(households, needs=(*households.needs, "households"), wants=wants)
    if project.section(Households):
        found.append(households)
    if project.section(Households) or "town_households" in project.given:
        found.append(county_households)
    return found
