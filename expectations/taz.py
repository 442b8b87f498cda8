"""No TAZ is missing, TAZs add to their towns, and households fit onto the land."""

import numpy as np
import pandas as pd

from countycast.core.ledger import Ledger
from countycast.taz.cover import covered
from countycast.taz.parts import capacities_by_part
from countycast.taz.population import zoned_residents
from expectations.checking.places import PLACE_YEAR, PLACE_YEAR_SECTOR
from expectations.checking.suite import Evidence, Scope, Validation, adds_up, agree, at_most, complete, holds, suite
from expectations.employment import every_sector

_TAZ_YEAR = ["taz", "geoid", "year"]
_RESIDENTS = ["household_population", "group_quarters"]


def _parts(table: pd.DataFrame, taz: pd.DataFrame | None, taz_census: pd.DataFrame | None) -> pd.DataFrame:
    """Those that the inputs name, or without any, the table's own."""
    named = [rows[["taz", "geoid"]].dropna() for rows in (taz, taz_census) if rows is not None]
    return pd.concat(named) if named else table[["taz", "geoid"]]


def _with_capacity(
    taz_households: pd.DataFrame, taz: pd.DataFrame, taz_census: pd.DataFrame | None, scope: Scope
) -> pd.DataFrame:
    """Worked out afresh from the input. An adopted forecast is not held to the zoning."""
    base = taz_households[taz_households["year"] == scope.years[0]].rename(columns={"households": "base"})
    if taz_census is not None:
        taz = capacities_by_part(taz.assign(households=np.nan, weight=np.nan), taz_census)
    land = taz[["taz", "geoid"]].assign(room=taz["developable_acres"] * taz["households_per_acre"])
    frame = taz_households.merge(base.drop(columns="year"), how="left").merge(land, how="left")
    frame["capacity"] = np.inf if "taz_households" in scope.given else (frame["base"] + frame["room"]).fillna(np.inf)
    frame["fits"] = at_most(frame["households"], frame["capacity"])
    return frame


@suite()
def capacity_holds(
    taz_households: pd.DataFrame, taz: pd.DataFrame, scope: Scope, taz_census: pd.DataFrame | None = None
) -> Validation:
    """No TAZ exceeds its base households plus its room, unless its whole town is full."""
    frame = _with_capacity(taz_households, taz, taz_census, scope)
    full = at_most(frame["capacity"], frame["households"]).groupby([frame["geoid"], frame["year"]]).transform("all")
    frame["allowed"] = frame["fits"] | full
    rule = holds("within capacity, unless the town is full", "allowed", ["households", "capacity"])
    return Validation(frame, _TAZ_YEAR, [rule])


@suite()
def excess_is_recorded(
    adjustments: pd.DataFrame,
    taz_households: pd.DataFrame,
    taz: pd.DataFrame,
    scope: Scope,
    taz_census: pd.DataFrame | None = None,
) -> Validation:
    """Every TAZ over its capacity has a row in `adjustments` that says so."""
    frame = _with_capacity(taz_households, taz, taz_census, scope)
    frame["cell"] = frame["year"].astype(str) + ", taz " + frame["taz"]
    rows = adjustments.loc[adjustments["kind"] == "capacity_exceeded", ["geoid", "cell", "after"]]
    frame = frame.merge(rows, how="left")
    frame["recorded"] = frame["fits"] | agree(frame["households"], frame["after"])
    return Validation(frame, _TAZ_YEAR, [holds("any excess is recorded", "recorded", ["households", "capacity"])])


@suite("complete")
def taz_households_are_complete(
    taz_households: pd.DataFrame, scope: Scope, taz: pd.DataFrame | None = None, taz_census: pd.DataFrame | None = None
) -> Validation:
    """Every part of every TAZ has every year, and there is no other."""
    parts = _parts(taz_households, taz, taz_census)
    return complete("every TAZ and year", taz_households, parts, {"year": scope.years})


@suite("complete")
def taz_jobs_are_complete(
    taz_employment: pd.DataFrame,
    scope: Scope,
    taz: pd.DataFrame | None = None,
    town_employment: pd.DataFrame | None = None,
    taz_census: pd.DataFrame | None = None,
) -> Validation:
    """Every part of every TAZ in a county with town jobs has every year and sector, and there is no other."""
    parts = _parts(taz_employment, taz, taz_census)
    if town_employment is not None:
        parts = parts[parts["geoid"].str[:5].isin(town_employment["geoid"].str[:5])]
    return every_sector("TAZ", taz_employment, parts, scope, town_employment)


def _covered_towns(towns: pd.DataFrame, tazs: pd.DataFrame, column: str, cover: pd.DataFrame | None) -> pd.DataFrame:
    """The towns that have TAZs, each cut to the share that they cover."""
    towns = towns[towns["geoid"].isin(tazs["geoid"].unique())]
    return towns.assign(**{column: covered(towns, column, cover)})


@suite("tazs_add_to_towns")
def taz_households_add_up(
    taz_households: pd.DataFrame, town_households: pd.DataFrame, scope: Scope, taz_cover: pd.DataFrame | None = None
) -> Validation:
    """Each town's TAZs add to it, or to the share of it that they cover, in every year."""
    towns = _covered_towns(town_households, taz_households, "households", taz_cover)
    return adds_up("TAZs add to towns", taz_households, towns, PLACE_YEAR, "households", scope.slack("taz_households"))


@suite("tazs_add_to_towns")
def taz_jobs_add_up(
    taz_employment: pd.DataFrame, town_employment: pd.DataFrame, scope: Scope, taz_job_cover: pd.DataFrame | None = None
) -> Validation:
    """Each town's TAZs add to it, or to the share of it that they cover, in every year and sector."""
    towns = _covered_towns(town_employment, taz_employment, "jobs", taz_job_cover)
    return adds_up("TAZs add to towns", taz_employment, towns, PLACE_YEAR_SECTOR, "jobs", scope.slack("taz_employment"))


@suite("complete")
def taz_population_is_complete(
    taz_population: pd.DataFrame, taz_households: pd.DataFrame, town_totals: pd.DataFrame, scope: Scope
) -> Validation:
    """Every part of a TAZ with households in a projected town has every year, and there is no other."""
    parts = taz_households.loc[taz_households["geoid"].isin(town_totals["geoid"].unique()), ["taz", "geoid"]]
    return complete("every TAZ and year", taz_population, parts, {"year": scope.years})


@suite("tazs_add_to_towns")
def taz_population_adds_up(
    taz_population: pd.DataFrame,
    town_totals: pd.DataFrame,
    town_households: pd.DataFrame | None = None,
    taz_cover: pd.DataFrame | None = None,
) -> Validation:
    """Each town's TAZs add to its residents, in households and in group quarters, or to the share that they cover."""
    towns = town_totals[town_totals["geoid"].isin(taz_population["geoid"].unique())]
    zoned = zoned_residents(towns, town_households, taz_cover, Ledger())
    sums = taz_population.groupby(PLACE_YEAR, as_index=False)[_RESIDENTS].sum(skipna=False)
    parts, whole = (rows.melt(PLACE_YEAR, _RESIDENTS, "residents", "population") for rows in (sums, zoned))
    return adds_up("TAZs add to towns", parts, whole, [*PLACE_YEAR, "residents"], "population")


EVIDENCE: Evidence = {
    "taz": lambda rows: rows[["taz", "geoid", "developable_acres", "households_per_acre"]],
    "taz_census": lambda rows: rows[["taz", "geoid", "households", "acres"]],
    "taz_cover": lambda rows: rows,
    "taz_job_cover": lambda rows: rows,
}
