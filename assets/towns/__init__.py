"""The towns stage."""

from assets.build.step import Step
from assets.towns import methods, parts
from countycast.core.errors import InputError
from countycast.project.model import Project
from countycast.towns.settings import Towns
from countycast.towns.tables import DAMPED_PLACE_TOTALS, DAMPED_TOWN_TOTALS, PLACE_TOTALS, TOWN_TOTALS


def steps(project: Project) -> list[Step]:
    settings, zones = project.section(Towns), [methods.zones_as_sums] * ("town_zones" in project.inputs)
    cities = [parts.parts_of_towns, parts.sums(PLACE_TOTALS)]
    if "town_totals" in project.given:
        return [*zones, *cities] if "town_population" in project.inputs else zones
    if settings is None:
        return []
    if settings.method != "growth-share" and "zone_totals" in project.given:
        raise InputError(
            f'{project.file}: {settings.method} cannot meet given zone_totals. Set method = "growth-share".'
        )
    if settings.method == "damped-share" or "town_limits" in project.inputs:
        tables = (
            (DAMPED_TOWN_TOTALS, DAMPED_PLACE_TOTALS)
            if settings.method == "damped-share"
            else (TOWN_TOTALS, PLACE_TOTALS)
        )
        given = bool({"county_totals", "county_cohorts"} & project.given.keys())
        sums = [parts.sums(table, given) for table in tables]
        return [methods.unreviewed_towns(settings.method), parts.reviewed_parts, *sums, *zones]
    if settings.method == "growth-share":
        return [methods.towns_by_growth_share, *[methods.zones_by_growth_share] * len(zones), *cities]
    return [methods.towns_by_share_trend, *zones, *cities]
