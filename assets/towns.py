"""The towns stage."""

import pandas as pd

from assets.build.step import Step, step
from countycast.core.errors import InputError
from countycast.core.ledger import Ledger
from countycast.core.totals import with_names
from countycast.counties import tables as outputs
from countycast.employment.tables import ZONE_TOTALS
from countycast.project.model import Project
from countycast.towns import growth_share
from countycast.towns.history import caught_up
from countycast.towns.share_trend import share_trend
from countycast.towns.zones import sum_to_zones


def _observed(town_population: pd.DataFrame, project: Project, ledger: Ledger) -> tuple[pd.DataFrame, list[int]]:
    assert project.towns and project.towns.history
    if project.follows_latest:
        return caught_up(town_population, project.base_year, project.towns.history, ledger)
    return town_population, project.towns.history


@step(outputs.TOWN_TOTALS, "towns")
def towns_by_share_trend(
    town_population: pd.DataFrame, county_totals: pd.DataFrame, project: Project, ledger: Ledger
) -> pd.DataFrame:
    """Each town's trend in its share of the county, applied to the county projection."""
    town_population, history = _observed(town_population, project, ledger)
    return with_names(share_trend(town_population, county_totals, history, ledger), town_population)


@step(ZONE_TOTALS, "towns")
def zones_by_growth_share(
    town_population: pd.DataFrame,
    town_zones: pd.DataFrame,
    county_totals: pd.DataFrame,
    project: Project,
    ledger: Ledger,
) -> pd.DataFrame:
    """The county's change, split by what each zone would gain at its own past rate of growth."""
    town_population, history = _observed(town_population, project, Ledger())  # town_totals records it
    return growth_share.zones_by_growth_share(town_population, town_zones, county_totals, history, ledger)


@step(outputs.TOWN_TOTALS, "towns")
def towns_by_growth_share(
    town_population: pd.DataFrame,
    county_totals: pd.DataFrame,
    project: Project,
    ledger: Ledger,
    town_zones: pd.DataFrame | None = None,
    zone_totals: pd.DataFrame | None = None,
) -> pd.DataFrame:
    """The change of the zone, or of the county without zones, split by what each town would gain at its past rate."""
    town_population, history = _observed(town_population, project, ledger)
    towns = growth_share.towns_by_growth_share(town_population, county_totals, history, ledger, town_zones, zone_totals)
    return with_names(towns, town_population)


@step(ZONE_TOTALS, "towns")
def zones_as_sums(town_totals: pd.DataFrame, town_zones: pd.DataFrame) -> pd.DataFrame:
    """The sum of each zone's towns."""
    return sum_to_zones(town_totals, "population", town_zones, "town_totals")


def steps(project: Project) -> list[Step]:
    if "town_totals" in project.given:
        towns, zones = [], zones_as_sums
    elif project.towns is None:
        return []
    elif project.towns.method == "growth-share":
        towns, zones = [towns_by_growth_share], zones_by_growth_share
    elif "zone_totals" in project.given:
        raise InputError(f'{project.file}: share-trend cannot meet given zone_totals. Set method = "growth-share".')
    else:
        towns, zones = [towns_by_share_trend], zones_as_sums
    return [*towns, zones] if "town_zones" in project.inputs else towns
