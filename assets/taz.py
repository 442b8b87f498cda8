"""The TAZ stage."""

from dataclasses import replace

import pandas as pd

from assets import employment
from assets.build.step import Step, step
from assets.sources import read_files
from countycast.core.ledger import Ledger
from countycast.core.release_tables import BOUNDARIES
from countycast.employment.settings import Employment
from countycast.households.settings import Households
from countycast.inputs.zones import capacities_as_keyed, read_zone_outlines
from countycast.project.model import Project
from countycast.taz import allocation, cover, jobs, parts, population, tables, zones
from countycast.taz.settings import Taz
from countycast.towns.settings import Towns


@step(BOUNDARIES, "taz")
def zone_outlines(
    project: Project, settings: Taz, ledger: Ledger, town_population: pd.DataFrame | None = None
) -> pd.DataFrame:
    """Outlines read from the project's files. Those with the field that `zone_field` names are the zones."""
    files = project.files(BOUNDARIES.name)
    return read_zone_outlines(files, ledger, project.recodes, project.states, town_population, settings.zone_field)


@step(tables.ZONE_CAPACITIES, "sources")
def zone_capacities(project: Project, ledger: Ledger, town_population: pd.DataFrame | None = None) -> pd.DataFrame:
    """What is known of zones made from blocks, by zone or by part. Read from the project's files."""
    return read_files(capacities_as_keyed(project.files(tables.TAZ.name)), project, ledger, town_population)


@step(tables.TAZ_BLOCKS, "taz")
def blocks_by_code(town_blocks: pd.DataFrame, settings: Taz, ledger: Ledger) -> pd.DataFrame:
    """Each block's tract or block group, which its code begins with."""
    return zones.by_code(town_blocks, str(settings.zones), ledger)


@step(tables.TAZ_BLOCKS, "taz")
def blocks_by_outline(town_blocks: pd.DataFrame, boundaries: pd.DataFrame, ledger: Ledger) -> pd.DataFrame:
    """The zone that each block's point falls in. Of several, the smallest."""
    return zones.by_outline(town_blocks, boundaries, ledger)


@step(tables.TAZ_CENSUS, "taz")
def taz_census(town_blocks: pd.DataFrame, taz_blocks: pd.DataFrame) -> pd.DataFrame:
    """The sum of the blocks of each TAZ's part in each town."""
    return zones.taz_census(town_blocks, taz_blocks)


@step(tables.TAZ_COVER, "taz")
def taz_cover(town_blocks: pd.DataFrame, taz_blocks: pd.DataFrame, ledger: Ledger) -> pd.DataFrame:
    """The share of each town's land, households and residents that lies in zones."""
    return cover.taz_cover(town_blocks, taz_blocks, ledger)


@step(tables.TAZ_PARTS, "taz")
def zoned_parts(
    taz_census: pd.DataFrame, ledger: Ledger, taz: pd.DataFrame | None = None, boundaries: pd.DataFrame | None = None
) -> pd.DataFrame:
    """Each TAZ's base households, from `taz` or else its census blocks, and any room that `taz` gives it."""
    outlined = [] if boundaries is None else boundaries["code"][boundaries["level"] == "taz"]
    return parts.zoned_parts(taz_census, taz, outlined, ledger)


@step(tables.TAZ_BLOCK_JOBS, "taz")
def taz_block_jobs(
    block_jobs: pd.DataFrame, town_blocks: pd.DataFrame, taz_blocks: pd.DataFrame, project: Project, ledger: Ledger
) -> pd.DataFrame:
    """Blocks' jobs of the latest year up to the base, grouped into the project's sectors."""
    sectors = (project.section(Employment) or Employment()).sectors
    return jobs.taz_block_jobs(block_jobs, town_blocks, taz_blocks, sectors, project.base_year, ledger)


@step(tables.TAZ_JOB_COVER, "taz")
def taz_job_cover(
    taz_parts: pd.DataFrame,
    taz_cover: pd.DataFrame,
    town_employment: pd.DataFrame,
    ledger: Ledger,
    taz_jobs: pd.DataFrame | None = None,
    taz_block_jobs: pd.DataFrame | None = None,
) -> pd.DataFrame:
    """The share of each town's jobs that lies in zones: by `taz_jobs`, else blocks' jobs, else households."""
    return jobs.taz_job_cover(taz_parts, taz_cover, town_employment, taz_jobs, taz_block_jobs, ledger)


@step(tables.TAZ_PARTS, "taz")
def taz_parts(taz: pd.DataFrame, ledger: Ledger, blocks: pd.DataFrame | None = None) -> pd.DataFrame:
    """Each TAZ's base households, from its blocks where it has them, and its room: acres times zoned density."""
    return parts.taz_parts(taz, blocks, ledger)


@step(tables.TAZ_HOUSEHOLDS, "taz")
def taz_households(
    taz_parts: pd.DataFrame, town_households: pd.DataFrame, ledger: Ledger, taz_cover: pd.DataFrame | None = None
) -> pd.DataFrame:
    """Growth goes by the planner's weight, else room, acres or base households; decline by base households.

    Known room is a cap, and overflow moves to the TAZs that have some left.
    """
    zoned = town_households.assign(households=cover.covered(town_households, "households", taz_cover))
    return allocation.taz_households(taz_parts, zoned, ledger)


@step(tables.TAZ_EMPLOYMENT, "taz")
def taz_employment(
    taz_parts: pd.DataFrame,
    town_employment: pd.DataFrame,
    settings: Taz,
    ledger: Ledger,
    taz_jobs: pd.DataFrame | None = None,
    taz_block_jobs: pd.DataFrame | None = None,
    taz_job_cover: pd.DataFrame | None = None,
) -> pd.DataFrame:
    """Growth goes by the sector's base jobs, else all jobs, households or acres. Decline falls on the largest TAZs."""
    observed = jobs.observed_jobs(
        taz_parts, taz_jobs, taz_block_jobs, sorted(town_employment["sector"].unique()), ledger
    )
    zoned = town_employment.assign(jobs=cover.covered(town_employment, "jobs", taz_job_cover))
    return allocation.taz_employment(taz_parts, zoned, observed, settings.decline_zones, ledger)


@step(tables.TAZ_POPULATION, "taz")
def taz_population(
    taz_households: pd.DataFrame,
    town_totals: pd.DataFrame,
    ledger: Ledger,
    town_households: pd.DataFrame | None = None,
    taz_census: pd.DataFrame | None = None,
    taz_cover: pd.DataFrame | None = None,
) -> pd.DataFrame:
    """Household population goes by households and their observed sizes. Group quarters stay where blocks have them."""
    return population.taz_population(taz_households, town_totals, town_households, taz_census, taz_cover, ledger)


def _from_blocks(project: Project, settings: Taz) -> list[Step]:
    placing = blocks_by_outline if settings.zones == "boundaries" else blocks_by_code
    return [
        *[replace(zone_outlines, files=BOUNDARIES.name)] * bool(settings.zone_field),
        *[replace(zone_capacities, files=tables.TAZ.name)] * (tables.TAZ.name in project.inputs),
        *[taz_block_jobs] * ("block_jobs" in project.inputs),
        *(placing, taz_census, taz_cover, zoned_parts, taz_job_cover),
    ]


def steps(project: Project) -> list[Step]:
    has_people = bool("town_totals" in project.given or project.section(Towns))
    if not (settings := project.section(Taz)):
        return [taz_population] * (has_people and "taz_households" in project.given)
    has_jobs = "town_employment" in project.given or any(
        step.table.name == "town_employment" for step in employment.steps(project)
    )
    # With neither, asking for households lets the plan say what is missing.
    has_households = bool("town_households" in project.given or project.section(Households) or not has_jobs)
    return [
        *(_from_blocks(project, settings) if settings.zones else [taz_parts]),
        *[taz_households] * has_households,
        *[taz_employment] * has_jobs,
        *[taz_population] * (has_people and (has_households or "taz_households" in project.given)),
    ]
