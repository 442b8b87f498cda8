"""A place's figures by year, and the parents that they are shares of."""

from typing import NamedTuple

import pandas as pd

from countycast.explain.places import LEVELS, Directory, Place
from countycast.explain.record import Record

# For each level and measure, the tables that may hold it. The first that the release has is used.
_TABLES = {
    "state": {"population": ["state_totals"]},
    "county": {"population": ["county_totals"], "households": ["county_households"], "jobs": ["county_employment"]},
    "zone": {"population": ["zone_totals"], "jobs": ["zone_employment"]},
    "town": {
        "population": ["town_totals"],
        "households": ["town_households"],
        "jobs": ["town_employment", "town_job_totals"],
    },
    "city": {"population": ["place_totals"]},
    "TAZ": {"population": ["taz_population"], "households": ["taz_households"], "jobs": ["taz_employment"]},
}


class Figure(NamedTuple):
    place: Place
    measure: str
    table: str
    rows: pd.DataFrame

    @property
    def by_year(self) -> pd.Series:
        return _by_year(self.rows, self.measure)


class Share(NamedTuple):
    """The part of a place that lies in one parent, and that parent's own figure, each by year."""

    parent: Place
    part: pd.Series
    whole: pd.Series


def _by_year(rows: pd.DataFrame, measure: str) -> pd.Series:
    return rows.groupby("year")[measure].sum(skipna=False)


def figure(record: Record, place: Place, measure: str) -> Figure | None:
    for table in _TABLES[place.level].get(measure, ()):
        rows = record.rows(table, **{LEVELS[place.level][0]: place.code})
        if len(rows):
            if table == "taz_population":
                rows = rows.assign(population=rows["household_population"] + rows["group_quarters"])
            return Figure(place, measure, table, rows)
    return None


def figures(record: Record, place: Place) -> list[Figure]:
    return [found for measure in _TABLES[place.level] if (found := figure(record, place, measure))]


def zone_of(record: Record, town: Place) -> list[Place]:
    return [Place("zone", zone) for zone in record.rows("town_zones", geoid=town.code).get("zone", ())]


def shares(record: Record, directory: Directory, own: Figure) -> list[Share]:
    """Empty unless the release has a figure for every parent."""
    place = own.place
    if place.level == "TAZ":
        parts = {Place("town", str(town)): rows for town, rows in own.rows.groupby("geoid")}
    elif place.level == "city":
        parts = {town: record.rows("town_parts", place=place.code, geoid=town.code) for town in directory.towns(place)}
    else:
        through_zones = place.level == "town" and (own.measure == "jobs" or record.zones_come_first)
        zones = zone_of(record, place) if through_zones else []
        parents = [zone for zone in zones if figure(record, zone, own.measure)] or directory.around(place)
        parts = dict.fromkeys(parents[:1], own.rows)
    found = []
    for parent, rows in parts.items():
        if (whole := figure(record, parent, own.measure)) is None:
            return []
        found.append(Share(parent, _by_year(rows, own.measure), whole.by_year))
    return found
