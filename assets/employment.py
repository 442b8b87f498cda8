"""The employment stage."""

import pandas as pd

from assets.build.step import Step, step
from countycast.core.coverage import record_far_years
from countycast.core.ledger import Ledger
from countycast.employment import local_jobs, observed_jobs, tables
from countycast.employment.county_jobs import project_employment
from countycast.employment.settings import Employment
from countycast.project.model import Project
from countycast.towns.zones import sum_to_zones


@step(tables.OBSERVED_EMPLOYMENT, "employment")
def observed_employment(
    qcew: pd.DataFrame, county_totals: pd.DataFrame, project: Project, settings: Employment, ledger: Ledger
) -> pd.DataFrame:
    """One quarter's QCEW jobs, summed over ownerships and grouped into sectors.

    Withheld cells share what the narrowest published total leaves, by their establishments.
    """
    counties = sorted(county_totals["geoid"].unique())
    return observed_jobs.observed_employment(
        qcew, counties, settings.period, settings.sectors, project.base_year, ledger
    )


@step(tables.COUNTY_EMPLOYMENT, "employment")
def county_employment(
    observed_employment: pd.DataFrame,
    county_totals: pd.DataFrame,
    settings: Employment,
    ledger: Ledger,
    county_cohorts: pd.DataFrame | None = None,
) -> pd.DataFrame:
    """The latest observed jobs, moved with the population aged 20 to 64. The sector mix follows a damped trend."""
    return project_employment(observed_employment, county_totals, county_cohorts, settings.history, ledger)


@step(tables.TOWN_BASE_JOBS, "employment")
def town_base_jobs(
    town_jobs: pd.DataFrame, county_employment: pd.DataFrame, ledger: Ledger, town_totals: pd.DataFrame | None = None
) -> pd.DataFrame:
    """Towns' latest observed jobs, scaled to the county's base year. A town's total stands in for missing sectors."""
    record_far_years("town_jobs", town_jobs, county_employment["year"].min(), ledger)
    return local_jobs.town_base_jobs(town_jobs, county_employment, town_totals, ledger)


@step(tables.ZONE_EMPLOYMENT, "employment")
def zone_employment(
    county_employment: pd.DataFrame,
    town_zones: pd.DataFrame,
    settings: Employment,
    ledger: Ledger,
    town_base_jobs: pd.DataFrame | None = None,
    zone_jobs: pd.DataFrame | None = None,
) -> pd.DataFrame:
    """Each sector's county change, split by the zones' absolute change in the past, or else by their base jobs."""
    return local_jobs.zone_employment(
        county_employment, town_zones, town_base_jobs, zone_jobs, settings.history, ledger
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


def steps(project: Project) -> list[Step]:
    if not (settings := project.section(Employment)):
        return []
    inputs, totals = project.inputs, [town_job_totals] * settings.confidential
    chosen = [] if "county_employment" in project.given else [observed_employment, county_employment]
    if "town_employment" in project.given:
        return [*(chosen if "qcew" in inputs else []), *([zones_as_sums] if "town_zones" in inputs else []), *totals]
    if "town_jobs" in inputs:
        chosen += [town_base_jobs, town_employment, *totals]
    if "zone_jobs" in inputs or ("town_zones" in inputs and "town_jobs" in inputs):
        chosen.append(zone_employment)
    return chosen
