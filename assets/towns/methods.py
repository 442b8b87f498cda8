"""The steps that share counties out to towns and zones."""

from dataclasses import replace

import pandas as pd

from assets.build.step import Step, step
from countycast.core.ledger import Ledger
from countycast.core.totals import with_names
from countycast.counties.between_steps import with_steps
from countycast.project.model import Project
from countycast.towns import growth_share
from countycast.towns.damped_share import damped_share
from countycast.towns.history import caught_up
from countycast.towns.settings import Towns
from countycast.towns.share_trend import share_trend
from countycast.towns.tables import (
    TOWN_TOTALS,
    UNREVIEWED_TOWNS,
    ZONE_TOTALS,
)
from countycast.towns.zones import sum_to_zones


def observed(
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
    town_population, history = observed(town_population, project, settings, ledger)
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
    town_population, history = observed(town_population, project, settings, Ledger())  # town_totals records it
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
    town_population, history = observed(town_population, project, settings, ledger)
    towns = growth_share.towns_by_growth_share(town_population, county_totals, history, ledger, town_zones, zone_totals)
    return with_names(towns, town_population)


@step(ZONE_TOTALS, "towns")
def zones_as_sums(town_totals: pd.DataFrame, town_zones: pd.DataFrame) -> pd.DataFrame:
    """The sum of each zone's towns."""
    return sum_to_zones(town_totals, "population", town_zones, "town_totals")


def unreviewed_towns(method: str) -> Step:
    def build(
        town_population: pd.DataFrame,
        county_totals: pd.DataFrame,
        project: Project,
        settings: Towns,
        ledger: Ledger,
        town_zones: pd.DataFrame | None = None,
        county_components: pd.DataFrame | None = None,
    ) -> pd.DataFrame:
        counties = with_steps(county_totals, county_components)
        towns, history = observed(town_population, project, settings, ledger)
        if method != "growth-share":
            return (damped_share if method == "damped-share" else share_trend)(towns, counties, history, ledger)
        zones = (
            None
            if town_zones is None
            else growth_share.zones_by_growth_share(towns, town_zones, counties, history, ledger)
        )
        return growth_share.towns_by_growth_share(towns, counties, history, ledger, town_zones, zones)

    descriptions = {
        "damped-share": "A fading part of the past change in each town's share of its county, applied to the county.",
        "share-trend": towns_by_share_trend.description,
        "growth-share": towns_by_growth_share.description,
    }
    declared = step(UNREVIEWED_TOWNS, "towns")(build)
    wants = tuple(name for name in declared.wants if name != "town_zones" or method == "growth-share")
    return replace(declared, description=descriptions[method], wants=wants)
