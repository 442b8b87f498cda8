"""Zones: groups of towns within one county."""

from collections.abc import Iterator

import pandas as pd

from countycast.core.allocator import Family
from countycast.core.errors import InputError, some
from countycast.core.ledger import Ledger


def zone_counties(town_zones: pd.DataFrame) -> pd.Series:
    """Each zone's county."""
    pairs = town_zones.assign(geoid=town_zones["geoid"].str[:5]).drop_duplicates()
    if len(shared := pairs[pairs.duplicated("zone", keep=False)].sort_values(["zone", "geoid"])):
        zone = shared["zone"].iloc[0]
        raise InputError(
            f'town_zones: zone "{zone}" has towns in the counties {some(shared["geoid"][shared["zone"] == zone])}. '
            "Zones must add to one county, so give each county's part its own name."
        )
    return pairs.set_index("zone")["geoid"].sort_index()


def zones_of(towns: pd.Index, town_zones: pd.DataFrame | None, source: str) -> pd.Series | None:
    """The zone of each of one county's towns, or None if the county has no zones."""
    if town_zones is None:
        return None
    zones = town_zones[town_zones["geoid"].str[:5] == towns[0][:5]].set_index("geoid")["zone"]
    if zones.empty:
        return None
    require_same_towns(towns, source, zones.index, "town_zones")
    return zones[towns]


def families(
    county: str, towns: pd.DataFrame, town_zones: pd.DataFrame | None, source: str, ledger: Ledger
) -> Iterator[tuple[str | None, pd.DataFrame, Family]]:
    """A county's towns under each of its zones, or all under None if it has no zones."""
    zones = zones_of(towns.index, town_zones, source)
    if zones is None:
        yield None, towns, Family(ledger, county, "town", towns.index)
        return
    for zone, members in towns.groupby(zones):
        yield zone, members, Family(ledger, county, "town", members.index, (f"zone {zone}",))


def require_same_towns(towns: pd.Index, source: str, others: pd.Index, other_source: str) -> None:
    for absent, here, there in (
        (towns.difference(others), source, other_source),
        (others.difference(towns), other_source, source),
    ):
        if len(absent):
            raise InputError(
                f"town {some(absent)} is in {here} but not in {there}. Give it a row in both (0 if it has nothing); "
                "if its code changed, map the old code under [recode]."
            )


def sum_to_zones(towns: pd.DataFrame, value: str, town_zones: pd.DataFrame, source: str) -> pd.DataFrame:
    zone_counties(town_zones)
    for _, county in towns.groupby(towns["geoid"].str[:5]):
        zones_of(pd.Index(county["geoid"].unique()), town_zones, source)
    by = ["zone", *(name for name in ("year", "sector") if name in towns)]
    return require_some_zones(towns.merge(town_zones).groupby(by, as_index=False)[value].sum(), source)


def require_some_zones(zones: pd.DataFrame, source: str) -> pd.DataFrame:
    if zones.empty:
        raise InputError(f"town_zones has no town of a county that {source} covers. Correct its codes, or remove it.")
    return zones
