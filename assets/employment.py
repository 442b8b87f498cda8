"""The employment stage."""

from collections.abc import Sequence
from dataclasses import replace

import pandas as pd

from assets.build.step import Step, step
from countycast.core.coverage import record_far_years
from countycast.core.ledger import Kind, Ledger
from countycast.employment import block_jobs as blocks
from countycast.employment import county_base, local_jobs, observed_jobs, tables
from countycast.employment.county_jobs import project_employment
from countycast.employment.settings import Employment
from countycast.project.model import Project
from countycast.towns.settings import Towns
from countycast.towns.zones import sum_to_zones


def _places(rows: pd.DataFrame) -> list[str]:
    return sorted(rows["geoid"].unique())


def _counties(towns: pd.DataFrame | None) -> set[str]:
    return set() if towns is None else set(towns["geoid"].str[:5])


@step(tables.OBSERVED_EMPLOYMENT, "employment")
def observed_employment(
    qcew: pd.DataFrame, county_totals: pd.DataFrame, project: Project, settings: Employment, ledger: Ledger
) -> pd.DataFrame:
    """One quarter's QCEW jobs, summed over ownerships and grouped into sectors.

    Withheld cells share what the narrowest published total leaves, by their establishments.
    """
    return observed_jobs.observed_employment(
        qcew, _places(county_totals), settings.period, settings.sectors, project.base_year, ledger
    )


@step(tables.OBSERVED_EMPLOYMENT, "employment")
def observed_with_blocks(
    block_jobs: pd.DataFrame,
    county_totals: pd.DataFrame,
    project: Project,
    settings: Employment,
    ledger: Ledger,
    qcew: pd.DataFrame | None = None,
    town_blocks: pd.DataFrame | None = None,
) -> pd.DataFrame:
    """One quarter's QCEW jobs by sector, with withheld cells estimated. A county without QCEW sums its blocks' jobs."""

    def from_blocks(counties: Sequence[str]) -> pd.DataFrame:
        return blocks.of_counties(
            block_jobs, town_blocks, counties, project.recodes, settings.sectors, project.base_year
        )

    return county_base.from_agencies(qcew, from_blocks, _places(county_totals), settings, project.base_year, ledger)


@step(tables.OBSERVED_EMPLOYMENT, "employment")
def observed_totals(
    county_jobs: pd.DataFrame, county_totals: pd.DataFrame, project: Project, ledger: Ledger
) -> pd.DataFrame:
    """The project's own county jobs, as one sector."""
    return county_base.from_totals(county_jobs, _places(county_totals), project.base_year, ledger)


@step(tables.COUNTY_EMPLOYMENT, "employment")
def county_employment(
    observed_employment: pd.DataFrame,
    county_totals: pd.DataFrame,
    settings: Employment,
    ledger: Ledger,
    county_cohorts: pd.DataFrame | None = None,
    county_jobs: pd.DataFrame | None = None,
    state_job_projection: pd.DataFrame | None = None,
) -> pd.DataFrame:
    """The latest observed jobs, moved with the population, and held to any state projection's growth.

    The sector mix stays as it is, unless `history` is set: then it follows a damped trend.
    """
    return project_employment(
        observed_employment, county_totals, county_cohorts, settings.history, ledger, county_jobs, state_job_projection
    )


@step(tables.TOWN_BASE_JOBS, "employment")
def town_base_jobs(
    town_jobs: pd.DataFrame, county_employment: pd.DataFrame, ledger: Ledger, town_totals: pd.DataFrame | None = None
) -> pd.DataFrame:
    """Towns' latest observed jobs, scaled to the county's base year. A town's total stands in for missing sectors."""
    record_far_years("town_jobs", town_jobs, county_employment["year"].min(), ledger)
    return local_jobs.town_base_jobs({"town_jobs": town_jobs}, county_employment, town_totals, ledger)


@step(tables.TOWN_BASE_JOBS, "employment")
def town_base_with_blocks(
    block_jobs: pd.DataFrame,
    town_blocks: pd.DataFrame,
    town_totals: pd.DataFrame,
    county_employment: pd.DataFrame,
    settings: Employment,
    ledger: Ledger,
    town_jobs: pd.DataFrame | None = None,
) -> pd.DataFrame:
    """The jobs of each town's blocks, scaled to the county's base year. `town_jobs` wins in its counties."""
    base_year, sources = county_employment["year"].min(), {} if town_jobs is None else {"town_jobs": town_jobs}
    towns = pd.Index(_places(town_totals))
    towns = towns[~towns.str[:5].isin(_counties(town_jobs))]
    summed = blocks.of_towns(block_jobs, town_blocks, towns, settings.sectors, base_year, ledger)
    ledger.record(Kind.PLACE_LEFT_OUT, sorted(set(towns.str[:5]) - _counties(summed)), "towns without block_jobs")
    if len(summed):
        blocks.require_same_sectors(settings.sectors, county_employment)
        where = "" if town_jobs is None else ", except in the counties where the project has its own town jobs"
        ledger.describe(f"Towns' shares of jobs are those of their census blocks{where}.")
    if len(summed) or not sources:
        sources["block_jobs"] = summed
    for role, rows in sources.items():
        if len(rows):
            record_far_years(role, rows, base_year, ledger)
    return local_jobs.town_base_jobs(sources, county_employment, town_totals, ledger)


@step(tables.ZONE_EMPLOYMENT, "employment")
def zone_employment(
    county_employment: pd.DataFrame,
    town_zones: pd.DataFrame,
    settings: Employment,
    ledger: Ledger,
    town_base_jobs: pd.DataFrame | None = None,
    zone_jobs: pd.DataFrame | None = None,
    town_jobs: pd.DataFrame | None = None,
) -> pd.DataFrame:
    """Each sector's county change, split by the zones' absolute change in the past, or else by their base jobs."""
    return local_jobs.zone_employment(
        county_employment, town_zones, town_base_jobs, zone_jobs, settings.history, ledger, _counties(town_jobs)
    )


@step(tables.ZONE_EMPLOYMENT, "employment")
def zones_as_sums(town_employment: pd.DataFrame, town_zones: pd.DataFrame) -> pd.DataFrame:
    """The sum of each zone's towns."""
    return sum_to_zones(town_employment, "jobs", town_zones, "town_employment")


@step(tables.TOWN_EMPLOYMENT, "employment")
def town_employment(
    county_employment: pd.DataFrame,
    town_base_jobs: pd.DataFrame,
    ledger: Ledger,
    town_zones: pd.DataFrame | None = None,
    zone_employment: pd.DataFrame | None = None,
) -> pd.DataFrame:
    """Each sector's change in the zone, or in the county without zones, split by the towns' base jobs."""
    return local_jobs.town_employment(county_employment, town_base_jobs, town_zones, zone_employment, ledger)


@step(tables.TOWN_JOB_TOTALS, "employment")
def town_job_totals(town_employment: pd.DataFrame, ledger: Ledger) -> pd.DataFrame:
    """The sum of each town's sectors: all that a release shows of confidential jobs."""
    ledger.describe("Jobs below the county come from confidential records, so only each town's total is public.")
    return town_employment.groupby(["geoid", "year"], as_index=False)["jobs"].sum(skipna=False)


def _observed(project: Project, has_blocks: bool) -> Step:
    if "block_jobs" in project.inputs:
        return observed_with_blocks if has_blocks else replace(observed_with_blocks, wants=("qcew",))
    return observed_totals if "county_jobs" in project.inputs and "qcew" not in project.inputs else observed_employment


def steps(project: Project) -> list[Step]:
    if not (settings := project.section(Employment)):
        return []
    inputs, totals = project.inputs, [town_job_totals] * settings.confidential
    has_blocks = "census_blocks" in inputs and bool(project.section(Towns) or "town_totals" in project.given)
    chosen = [] if "county_employment" in project.given else [_observed(project, has_blocks), county_employment]
    if "town_employment" in project.given:
        has_base = {"qcew", "block_jobs", "county_jobs"} & set(inputs)
        return [*(chosen if has_base else []), *([zones_as_sums] if "town_zones" in inputs else []), *totals]
    from_blocks = has_blocks and "block_jobs" in inputs
    if has_towns := from_blocks or "town_jobs" in inputs:
        chosen += [town_base_with_blocks if from_blocks else town_base_jobs, town_employment, *totals]
    if "zone_jobs" in inputs or ("town_zones" in inputs and has_towns):
        chosen.append(zone_employment)
    return chosen
