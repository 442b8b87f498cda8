"""Which tables, files and sentences of the method stand behind a table."""

import re
from collections.abc import Iterable

from countycast.explain.record import Record

# What each table is made from, under any method. A name that is not a key is an input role, or is never given.
_FEEDS = {
    "county_history": "population",
    "county_rates": "county_history births deaths components migration college national_projection",
    "county_components": "county_rates county_history national_projection state_projection",
    "county_cohorts": "county_components",
    "county_totals": "county_cohorts",
    "state_totals": "county_cohorts",
    "county_scenarios": "county_totals national_scenarios scenarios original_scenarios land_area",
    "town_totals": "county_totals town_population town_limits unreviewed_towns town_parts",
    "zone_totals": "town_totals town_zones",
    "place_totals": "town_totals town_parts town_population place_population",
    "town_blocks": "census_blocks",
    "town_households": "town_totals households town_blocks household_size county_cohorts",
    "county_households": "town_households",
    "observed_employment": "qcew block_jobs county_jobs",
    "county_employment": "observed_employment county_totals county_cohorts county_jobs state_job_projection",
    "town_base_jobs": "town_jobs block_jobs",
    "town_employment": "county_employment town_base_jobs zone_employment",
    "zone_employment": "county_employment town_base_jobs town_zones zone_jobs",
    "town_job_totals": "town_employment",
    "taz_parts": "taz blocks",
    "taz_households": "town_households taz_parts",
    "taz_population": "taz_households town_totals town_households",
    "taz_employment": "town_employment taz_parts taz_jobs taz_block_jobs taz_job_cover block_jobs",
}
# A release lists its method's sentences without their tables, so they are told apart by their subjects, in this order.
_SUBJECTS = (
    ("", r"^A forecast of|^Single |single years|^Each group's share|by race"),
    ("county_scenarios", r"scenario|national series|Forest Service"),
    ("county_totals", r"^Economic migrants|what-if"),
    ("taz_employment", r"jobs.*TAZ"),
    ("taz_population", r"^(People in|Without census blocks).*TAZ"),
    ("taz_parts", r"^The zones are|^Zones that cover"),
    ("taz_households", r"TAZ"),
    ("zone_employment", r"sector's change.*among zones"),
    ("town_employment", r"(?i)^(?=.*town).*jobs"),
    ("county_employment", r"jobs|sector"),
    ("town_households", r"(?i)household|group quarters"),
    ("place_totals", r"^A city is"),
    ("town_totals", r"town|shared among its"),
)


def _sources(record: Record, table: str) -> list[str]:
    if table in record.given:
        return []
    settings, inputs = record.settings, record.settings["inputs"]
    found = _FEEDS.get(table, "").split()
    if table == "county_components":
        found += ["county_totals"] * ("county_totals" in record.given)
        found += ["county_employment"] * bool((settings["counties"] or {}).get("jobs_filled_by_migrants"))
    elif table == "town_totals" and record.zones_come_first:
        found += ["town_zones", "zone_totals"]
    elif table == "taz_parts" and (zones := (settings["taz"] or {}).get("zones")):
        found += ["town_blocks", "taz_blocks", "taz_census", "taz_cover", *["boundaries"] * (zones == "boundaries")]
    elif table in ("observed_employment", "town_base_jobs") and "block_jobs" in inputs:
        found += ["town_blocks"]
    published = ("county_cohorts", "county_components", "zone_employment")  # these may be absent from a project
    return [name for name in found if name not in published or name in record.release or name in _secret(record)]


def _secret(record: Record) -> list[str]:
    return [name.removesuffix(".parquet") for name in record.release.manifest.get("restricted", {})]


def behind(record: Record, tables: Iterable[str]) -> set[str]:
    """The tables, and every table and input role that they rest on. Nothing lies behind a given table."""
    found, waiting = set(), list(tables)
    while waiting:
        if (name := waiting.pop()) not in found:
            found.add(name)
            waiting += _sources(record, name)
    return found - set(record.rows("adjustments", kind="input_unused")["cell"])


def subject(sentence: str) -> str:
    return next((table for table, pattern in _SUBJECTS if re.search(pattern, sentence)), "county_totals")


def method(record: Record, *tables: str) -> list[str]:
    return [sentence for sentence in record.release.manifest.get("method", ()) if subject(sentence) in tables]
