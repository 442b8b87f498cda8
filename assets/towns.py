"""The towns stage."""

from dataclasses import replace

import numpy as np
import pandas as pd

from assets.build.step import Step, step
from countycast.core.declaration import STEP, Table
from countycast.core.errors import InputError
from countycast.core.ledger import Ledger
from countycast.core.totals import total_population, with_names
from countycast.counties.between_steps import with_steps
from countycast.project.model import Project
from countycast.towns import growth_share, limits, places
from countycast.towns.damped_share import damped_share
from countycast.towns.history import caught_up
from countycast.towns.interval import with_intervals
from countycast.towns.settings import Towns
from countycast.towns.share_trend import share_trend
from countycast.towns.tables import (
    DAMPED_PLACE_TOTALS,
    DAMPED_TOWN_TOTALS,
    PLACE_TOTALS,
    TOWN_PARTS,
    TOWN_TOTALS,
    UNREVIEWED_TOWNS,
    ZONE_TOTALS,
)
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


@step(UNREVIEWED_TOWNS, "towns")
def towns_by_damped_share(
    town_population: pd.DataFrame,
    county_totals: pd.DataFrame,
    project: Project,
    settings: Towns,
    ledger: Ledger,
    county_components: pd.DataFrame | None = None,
) -> pd.DataFrame:
    """A fading part of the past change in each town's share of its county, applied to the county projection."""
    county_totals = with_steps(county_totals, county_components)
    town_population, history = _observed(town_population, project, settings, ledger)
    return damped_share(town_population, county_totals, history, ledger)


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


@step(UNREVIEWED_TOWNS, "towns")
def unreviewed_by_growth_share(
    town_population: pd.DataFrame,
    county_totals: pd.DataFrame,
    project: Project,
    settings: Towns,
    ledger: Ledger,
    town_zones: pd.DataFrame | None = None,
    county_components: pd.DataFrame | None = None,
) -> pd.DataFrame:
    """The county's change, split among any zones and then their towns by what each would gain at its past rate."""
    county_totals = with_steps(county_totals, county_components)
    zones = None
    if town_zones is not None:
        zones = zones_by_growth_share.build(town_population, town_zones, county_totals, project, settings, ledger)
    return towns_by_growth_share.build(town_population, county_totals, project, settings, ledger, town_zones, zones)


@step(UNREVIEWED_TOWNS, "towns")
def unreviewed_by_share_trend(
    town_population: pd.DataFrame,
    county_totals: pd.DataFrame,
    project: Project,
    settings: Towns,
    ledger: Ledger,
    county_components: pd.DataFrame | None = None,
) -> pd.DataFrame:
    """Each town's trend in its share of the county, applied to the county projection."""
    return towns_by_share_trend.build(
        town_population, with_steps(county_totals, county_components), project, settings, ledger
    )


@step(TOWN_PARTS, "towns")
def parts_of_towns(
    town_totals: pd.DataFrame,
    town_population: pd.DataFrame,
    place_population: pd.DataFrame,
    project: Project,
    settings: Towns | None,
    ledger: Ledger,
) -> pd.DataFrame:
    """Each town split among its incorporated places and the rest of it, by their damped shares."""
    settings = settings or Towns(history=[project.base_year - STEP + 1, project.base_year])
    whole, history = _observed(town_population, project, settings, Ledger())
    if len(place_population):
        place_population = _observed(place_population, project, settings, Ledger())[0]
    return places.town_parts(town_totals, whole, place_population, history, ledger)


@step(TOWN_PARTS, "towns")
def reviewed_parts(
    unreviewed_towns: pd.DataFrame,
    town_population: pd.DataFrame,
    place_population: pd.DataFrame,
    project: Project,
    settings: Towns,
    steps: list[int],
    years: list[int],
    ledger: Ledger,
    town_limits: pd.DataFrame | None = None,
) -> pd.DataFrame:
    """Each town split among its places and the rest of it by their damped shares, then held to any `town_limits`."""
    parts = parts_of_towns.build(unreviewed_towns, town_population, place_population, project, settings, ledger)
    worked = [year for year in steps if year in parts["year"].to_numpy()]
    return (
        parts
        if town_limits is None
        else limits.within_limits(parts, town_limits, worked if len(worked) == len(steps) else years, ledger)
    )


def _sums(table: Table, whole: str, description: str, county_totals_are_given: bool = False) -> Step:
    """Towns or places as the sums of their parts, with intervals if the table has them."""

    def build(
        town_parts: pd.DataFrame,
        town_population: pd.DataFrame,
        place_population: pd.DataFrame,
        years: list[int],
        ledger: Ledger,
        county_totals: pd.DataFrame | None = None,
        town_limits: pd.DataFrame | None = None,
        county_components: pd.DataFrame | None = None,
    ) -> pd.DataFrame:
        parts, names = (
            (town_parts, town_population)
            if whole == "geoid"
            else (places.in_places(town_parts), places.place_names(place_population))
        )
        if "low" in table.names and len(parts):
            rows = with_intervals(
                parts, whole, with_steps(county_totals, county_components), county_totals_are_given, ledger
            )
        else:
            rows = total_population(parts.assign(geoid=parts[whole])).assign(low=np.nan, high=np.nan)
        rows = rows[rows["year"].isin(years)]
        return with_names(limits.clip_intervals(rows, town_limits, years) if "low" in table.names else rows, names)

    interval = " Its 80% interval is from past errors for places of its size, and its county's." * (
        "low" in table.names
    )
    declared = step(table, "towns")(build)
    return replace(declared, description=description + interval, wants=declared.wants if interval else ())


def steps(project: Project) -> list[Step]:
    settings, zones = project.section(Towns), [zones_as_sums] * ("town_zones" in project.inputs)
    cities = [parts_of_towns, _sums(PLACE_TOTALS, "place", "The sum of each place's parts.")]
    if "town_totals" in project.given:
        return [*zones, *cities] if "town_population" in project.inputs else zones
    if settings is None:
        return []
    if settings.method != "growth-share" and "zone_totals" in project.given:
        raise InputError(
            f'{project.file}: {settings.method} cannot meet given zone_totals. Set method = "growth-share".'
        )
    if settings.method == "damped-share":
        method, tables = towns_by_damped_share, (DAMPED_TOWN_TOTALS, DAMPED_PLACE_TOTALS)
    elif "town_limits" in project.inputs:
        method, tables = (
            unreviewed_by_share_trend if settings.method == "share-trend" else unreviewed_by_growth_share,
            (TOWN_TOTALS, PLACE_TOTALS),
        )
    elif settings.method == "growth-share":
        return [towns_by_growth_share, *[zones_by_growth_share] * len(zones), *cities]
    else:
        return [towns_by_share_trend, *zones, *cities]
    given = bool({"county_totals", "county_cohorts"} & project.given.keys())
    towns = _sums(tables[0], "geoid", "Each town by the project's method, after any limits.", given)
    return [method, reviewed_parts, towns, _sums(tables[1], "place", cities[1].description, given), *zones]
