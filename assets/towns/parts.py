"""Towns' parts in places, after local review, and their sums."""

from dataclasses import replace

import numpy as np
import pandas as pd

from assets.build.step import Step, step
from assets.towns.methods import observed
from countycast.core.declaration import STEP, Table
from countycast.core.ledger import Ledger
from countycast.core.totals import total_population, with_names
from countycast.counties.between_steps import with_steps
from countycast.project.model import Project
from countycast.towns import limits, places
from countycast.towns.interval import with_intervals
from countycast.towns.settings import Towns
from countycast.towns.tables import TOWN_PARTS, TOWN_TOTALS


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
    whole, history = observed(town_population, project, settings, Ledger())
    if len(place_population):
        place_population = observed(place_population, project, settings, Ledger())[0]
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
    if town_limits is None:
        return parts
    has_steps = set(steps) <= set(parts["year"].unique())
    return limits.within_limits(parts, town_limits, steps if has_steps else years, ledger)


def sums(table: Table, county_totals_are_given: bool = False) -> Step:
    """Towns or places as the sums of their parts, with intervals if the table has them."""
    of_towns, has_interval = table.name == TOWN_TOTALS.name, "low" in table.names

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
        parts, whole = (town_parts, "geoid") if of_towns else (places.in_places(town_parts), "place")
        if has_interval and len(parts):
            counties = with_steps(county_totals, county_components)
            rows = with_intervals(parts, whole, counties, county_totals_are_given, ledger)
            rows = limits.clip_intervals(rows, town_limits, years)
        else:
            rows = total_population(parts.assign(geoid=parts[whole])).assign(low=np.nan, high=np.nan)
        names = town_population if of_towns else places.place_names(place_population)
        return with_names(rows[rows["year"].isin(years)], names)

    description = (
        "Each town by the project's method, after any limits." if of_towns else "The sum of each place's parts."
    )
    description += " Its 80% interval is from past errors for places of its size, and its county's." * has_interval
    declared = step(table, "towns")(build)
    return replace(declared, description=description, wants=declared.wants if has_interval else ())
