"""The towns stage."""

import pandas as pd

from assets.build.step import Step, step
from countycast.core.errors import InputError
from countycast.core.ledger import Ledger
from countycast.core.totals import with_names
from countycast.project.model import Project
from countycast.towns import growth_share
from countycast.towns.history import caught_up
from countycast.towns.settings import Towns
from countycast.towns.share_trend import share_trend
from countycast.towns.tables import TOWN_TOTALS, ZONE_TOTALS
from countycast.towns.zones import sum_to_zones


def _observed(
    town_population: pd.DataFrame, project: Project, settings: Towns, ledger: Ledger
) -> tuple[pd.DataFrame, list[int]]:
    assert settings.history
    if project.follows_latest:
        return caught_up(town_population, project.base_year, settings.history, ledger)
    return town_population, settings.history


@step(TOWN_TOTALS, "towns")
def towns_by_share_trend(
    town_population: pd.DataFrame, county_totals: pd.DataFrame, project: Project, settings: Towns, ledger: Ledger
) -> pd.DataFrame:
    """Each town's trend in its share of the county, applied to the county projection."""
    town_population, history = _observed(town_population, project, settings, ledger)
    return with_names(share_trend(town_population, county_totals, history, ledger), town_population)


@step(ZONE_TOTALS, "towns")
def zones_by_growth_share(
    town_population: pd.DataFrame,
    town_zones: pd.DataFrame,
    county_totals: pd.DataFrame,
    project: Project,
    settings: Towns,
    ledger: Ledger,
) -> pd.DataFrame:
    """The county's change, split by what each zone would gain at its own past rate of growth."""
    town_population, history = _observed(town_population, project, settings, Ledger())  # town_totals records it
    return growth_share.zones_by_growth_share(town_population, town_zones, county_totals, history, ledger)


@step(TOWN_TOTALS, "towns")
def towns_by_growth_share(
    town_population: pd.DataFrame,
    county_totals: pd.DataFrame,
    project: Project,
    settings: Towns,
    ledger: Ledger,
    town_zones: pd.DataFrame | None = None,
    zone_totals: pd.DataFrame | None = None,
) -> pd.DataFrame:
    """The change of the zone, or of the county without zones, split by what each town would gain at its past rate."""
    town_population, history = _observed(town_population, project, settings, ledger)
    towns = growth_share.towns_by_growth_share(town_population, county_totals, history, ledger, town_zones, zone_totals)
    return with_names(towns, town_population)


@step(ZONE_TOTALS, "towns")
def zones_as_sums(town_totals: pd.DataFrame, town_zones: pd.DataFrame) -> pd.DataFrame:
    """The sum of each zone's towns."""
    return sum_to_zones(town_totals, "population", town_zones, "town_totals")


def steps(project: Project) -> list[Step]:
    settings = project.section(Towns)
    if "town_totals" in project.given:
        towns, zones = [], zones_as_sums
    elif settings is None:
        return []
    elif settings.method == "growth-share":
        towns, zones = [towns_by_growth_share], zones_by_growth_share
    elif "zone_totals" in project.given:
        raise InputError(f'{project.file}: share-trend cannot meet given zone_totals. Set method = "growth-share".')
    else:
        towns, zones = [towns_by_share_trend], zones_as_sums
    return [*towns, zones] if "town_zones" in project.inputs else towns
