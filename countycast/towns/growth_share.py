"""Zones and towns by their share of raw growth."""

from collections.abc import Sequence

import numpy as np
import pandas as pd

from countycast.core.allocator import Family, Weights, allocate, scale_to
from countycast.core.cohorts import ratio
from countycast.core.errors import InputError
from countycast.core.ledger import Kind, Ledger
from countycast.core.totals import long_form
from countycast.towns.history import town_history
from countycast.towns.zones import families, require_some_zones, zone_counties, zones_of


def share_growth(observed: pd.DataFrame, parent: pd.Series, history: Sequence[int], family: Family) -> pd.DataFrame:
    """Children as [child, year]: each compounds its own past rate, and that raw growth shares the parent's change."""
    base_year, span = parent.index[0], history[1] - history[0]
    first, last = (observed[year].to_numpy() for year in history)
    base = scale_to(parent[base_year], [Weights("population", observed[base_year])], family.at(base_year))
    from_nothing = (first == 0) & (last > 0)
    family.record_children(Kind.LINEAR_GROWTH, from_nothing, first, last)

    projected = {base_year: base}
    for year in parent.index[1:]:
        periods = (year - base_year) / span
        growth = np.where(from_nothing, last * periods, base * (ratio(last, first, 1) ** periods - 1))
        preferences = [Weights("raw growth", growth, trend=True), Weights("base population", base)]
        projected[year] = allocate(base, parent[year], preferences, family.at(year))
    return pd.DataFrame(projected, observed.index)


def zones_by_growth_share(
    town_population: pd.DataFrame,
    town_zones: pd.DataFrame,
    county_totals: pd.DataFrame,
    history: Sequence[int],
    ledger: Ledger,
) -> pd.DataFrame:
    zone_counties(town_zones)
    projected = []
    counties = town_history(town_population, county_totals, history, Ledger())  # the towns' step records gaps
    for geoid, totals, towns in counties.by_county():
        if (zones := zones_of(towns.index, town_zones, "town_population")) is not None:
            observed = towns.groupby(zones).sum()
            family = Family(ledger, geoid, "zone", observed.index)
            projected.append(share_growth(observed, totals, history, family))
    return require_some_zones(long_form(projected, "zone", "population"), "town_population")


def towns_by_growth_share(
    town_population: pd.DataFrame,
    county_totals: pd.DataFrame,
    history: Sequence[int],
    ledger: Ledger,
    town_zones: pd.DataFrame | None = None,
    zone_totals: pd.DataFrame | None = None,
) -> pd.DataFrame:
    among = "towns" if town_zones is None else "zones and towns"
    ledger.describe(f"A county's change is shared among its {among} by their growth from {history[0]} to {history[1]}.")
    of_zone = {} if zone_totals is None else dict(list(zone_totals.groupby("zone")))
    projected = []
    for geoid, totals, observed in town_history(town_population, county_totals, history, ledger).by_county():
        for zone, towns, family in families(geoid, observed, town_zones, "town_population", ledger):
            if zone is not None and zone not in of_zone:
                raise InputError(
                    f"zone_totals lacks zone {zone} of county {geoid}. Add it, or take the county out of town_zones."
                )
            parent = totals if zone is None else of_zone[zone].set_index("year")["population"]
            projected.append(share_growth(towns, parent, history, family))
    return long_form(projected, "geoid", "population")
