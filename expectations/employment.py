"""Below the county, every level adds to the one above."""

import pandas as pd

from countycast.employment.tables import ALL_INDUSTRIES, ALL_OWNERSHIPS, ALL_SECTORS
from expectations.additivity import within
from expectations.checking.suite import Scope, Validation, adds_up, county_of, suite

_YEAR, _SECTOR = ["geoid", "year"], ["geoid", "year", "sector"]


def under_counties(zones: pd.DataFrame, town_zones: pd.DataFrame) -> pd.DataFrame:
    return zones.merge(county_of(town_zones).drop_duplicates(), how="left")


def _by(counties: pd.DataFrame) -> list[str]:
    """A county forecast of all jobs together is compared with the sum of its parts' sectors."""
    return _SECTOR if "sector" in counties and (counties["sector"] != ALL_SECTORS).any() else _YEAR


def _towns_add_to_zones(
    towns: pd.DataFrame, zones: pd.DataFrame, town_zones: pd.DataFrame, value: str, slack: float
) -> Validation:
    by = [name for name in ("zone", "year", "sector") if name in zones]
    covered = town_zones[town_zones["geoid"].str[:5].isin(towns["geoid"].str[:5])]
    return adds_up(
        "towns add to zones", towns.merge(town_zones), zones[zones["zone"].isin(covered["zone"])], by, value, slack
    )


def _zones_add_to_counties(
    zones: pd.DataFrame, counties: pd.DataFrame, town_zones: pd.DataFrame, value: str, slack: float
) -> Validation:
    parts, by = under_counties(zones, town_zones), _by(counties)
    return adds_up("zones add to counties", parts, counties[counties["geoid"].isin(parts["geoid"])], by, value, slack)


def _town_slack(scope: Scope, towns: str, town_zones: pd.DataFrame) -> float:
    """A zone that is the sum of given towns carries all of their rounding."""
    return scope.slack(towns) * town_zones["zone"].value_counts().max()


@suite("zones_add_to_counties")
def zone_people_add_up(
    zone_totals: pd.DataFrame, county_totals: pd.DataFrame, town_zones: pd.DataFrame, scope: Scope
) -> Validation:
    """Each county's zones add to it in every year."""
    slack = scope.slack("zone_totals") + _town_slack(scope, "town_totals", town_zones)
    return _zones_add_to_counties(zone_totals, county_totals, town_zones, "population", slack)


@suite("towns_add_to_zones")
def town_people_add_to_zones(
    town_totals: pd.DataFrame, zone_totals: pd.DataFrame, town_zones: pd.DataFrame, scope: Scope
) -> Validation:
    """Each zone's towns add to it in every year."""
    return _towns_add_to_zones(
        town_totals, zone_totals, town_zones, "population", scope.slack("town_totals", "zone_totals")
    )


@suite()
def sectors_add_to_qcew_totals(observed_employment: pd.DataFrame, qcew: pd.DataFrame) -> Validation:
    """Each county's sectors, estimates included, add to the total that BLS published."""
    totals = qcew[(qcew["ownership"] == ALL_OWNERSHIPS) & (qcew["naics"] == ALL_INDUSTRIES) & qcew["jobs"].notna()]
    by = [*_YEAR, "quarter"]
    both = totals[by].merge(observed_employment[by].drop_duplicates())
    return adds_up("sectors add to the county", observed_employment.merge(both), totals.merge(both), by, "jobs")


@suite("zones_add_to_counties")
def zone_jobs_add_up(
    zone_employment: pd.DataFrame, county_employment: pd.DataFrame, town_zones: pd.DataFrame, scope: Scope
) -> Validation:
    """Each county's zones add to it in every year and sector."""
    slack = _town_slack(scope, "town_employment", town_zones)
    return _zones_add_to_counties(zone_employment, county_employment, town_zones, "jobs", slack)


@suite("towns_add_to_zones")
def town_jobs_add_to_zones(
    town_employment: pd.DataFrame, zone_employment: pd.DataFrame, town_zones: pd.DataFrame
) -> Validation:
    """Each zone's towns add to it in every year and sector."""
    return _towns_add_to_zones(town_employment, zone_employment, town_zones, "jobs", 0)


@suite("towns_add_to_counties")
def town_jobs_add_to_counties(
    town_employment: pd.DataFrame, county_employment: pd.DataFrame, scope: Scope
) -> Validation:
    """Each county's towns add to it in every year and sector."""
    counties, slack = within(county_employment, town_employment), scope.slack("town_employment")
    return adds_up("towns add to counties", county_of(town_employment), counties, _by(counties), "jobs", slack)


@suite()
def sectors_add_to_towns(town_employment: pd.DataFrame, town_job_totals: pd.DataFrame) -> Validation:
    """Each town's sectors add to its total in every year."""
    return adds_up("sectors add to towns", town_employment, town_job_totals, _YEAR, "jobs")


@suite("tazs_add_to_towns")
def taz_households_add_up(taz_households: pd.DataFrame, town_households: pd.DataFrame, scope: Scope) -> Validation:
    """Each town's TAZs add to it in every year."""
    towns = town_households[town_households["geoid"].isin(taz_households["geoid"])]
    return adds_up("TAZs add to towns", taz_households, towns, _YEAR, "households", scope.slack("taz_households"))


@suite("tazs_add_to_towns")
def taz_jobs_add_up(taz_employment: pd.DataFrame, town_employment: pd.DataFrame, scope: Scope) -> Validation:
    """Each town's TAZs add to it in every year and sector."""
    towns = town_employment[town_employment["geoid"].isin(taz_employment["geoid"])]
    return adds_up("TAZs add to towns", taz_employment, towns, _SECTOR, "jobs", scope.slack("taz_employment"))


SUITES = (
    zone_people_add_up,
    town_people_add_to_zones,
    sectors_add_to_qcew_totals,
    zone_jobs_add_up,
    town_jobs_add_to_zones,
    town_jobs_add_to_counties,
    sectors_add_to_towns,
    taz_households_add_up,
    taz_jobs_add_up,
)
