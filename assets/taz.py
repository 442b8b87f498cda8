"""The TAZ stage."""

import pandas as pd

from assets import employment
from assets.build.step import Step, step
from countycast.core.ledger import Ledger
from countycast.households.settings import Households
from countycast.project.model import Project
from countycast.taz import allocation, parts, tables
from countycast.taz.settings import Taz


@step(tables.TAZ_PARTS, "taz")
def taz_parts(taz: pd.DataFrame, ledger: Ledger, blocks: pd.DataFrame | None = None) -> pd.DataFrame:
    """Each TAZ's base households, from its blocks where it has them, and its room: acres times zoned density."""
    return parts.taz_parts(taz, blocks, ledger)


@step(tables.TAZ_HOUSEHOLDS, "taz")
def taz_households(taz_parts: pd.DataFrame, town_households: pd.DataFrame, ledger: Ledger) -> pd.DataFrame:
    """Growth goes by the planner's weight, else room, acres or base households; decline by base households.

    Known room is a cap, and overflow moves to the TAZs that have some left.
    """
    return allocation.taz_households(taz_parts, town_households, ledger)


@step(tables.TAZ_EMPLOYMENT, "taz")
def taz_employment(
    taz_parts: pd.DataFrame,
    town_employment: pd.DataFrame,
    settings: Taz,
    ledger: Ledger,
    taz_jobs: pd.DataFrame | None = None,
) -> pd.DataFrame:
    """Growth goes by the sector's base jobs, else all jobs, else acres. Decline falls on the town's largest TAZs."""
    return allocation.taz_employment(taz_parts, town_employment, taz_jobs, settings.decline_zones, ledger)


def steps(project: Project) -> list[Step]:
    if not project.section(Taz):
        return []
    has_jobs = "town_employment" in project.given or employment.town_employment in employment.steps(project)
    has_households = "town_households" in project.given or project.section(Households)
    # With neither, asking for households lets the plan say what is missing.
    return [taz_parts, *[taz_households] * bool(has_households or not has_jobs), *[taz_employment] * has_jobs]
