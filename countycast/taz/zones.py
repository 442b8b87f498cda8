"""Zones made of census blocks."""

import numpy as np
import pandas as pd
import shapely

from countycast.core.errors import InputError
from countycast.core.ledger import Kind, Ledger
from countycast.taz.kinds import TazKind

_DIGITS = {"tracts": 11, "block-groups": 12}  # of a block's code


def by_code(town_blocks: pd.DataFrame, zones: str, ledger: Ledger) -> pd.DataFrame:
    ledger.describe(f"The zones are census {zones.replace('-', ' ')}.")
    return town_blocks[["block"]].assign(taz=town_blocks["block"].str[: _DIGITS[zones]])


def by_outline(town_blocks: pd.DataFrame, boundaries: pd.DataFrame, ledger: Ledger) -> pd.DataFrame:
    """The zone that each block's point falls in. Blocks in none are left out."""
    zones = boundaries[boundaries["level"] == "taz"]
    if zones.empty:
        raise InputError(
            "boundaries: none of its outlines is a zone. Add the zones' file, or name the field that holds their ids: "
            '[taz] zone_field = "<field>".'
        )
    # Hand-drawn zones often cross themselves, and what lies inside such a ring is undefined.
    outlines = shapely.make_valid(shapely.from_wkb(zones["geometry"]), method="structure", keep_collapsed=False)
    order = np.argsort(shapely.area(outlines), kind="stable")
    names, outlines = zones["code"].to_numpy()[order], outlines[order]
    zone, block = _hits(outlines, town_blocks["longitude"].to_numpy(), town_blocks["latitude"].to_numpy())
    if not len(block):
        raise InputError(
            "boundaries: no block of census_blocks lies in any zone. Check that both are of the same state, and that "
            "the zones' file states its true coordinate system."
        )
    hits = town_blocks[["block", "geoid", "population"]].iloc[block].assign(taz=names[zone])
    twice = hits[hits.duplicated("block", keep=False)].groupby(["geoid", "block", "population"])["taz"]
    if len(shared := twice.agg(" and ".join).reset_index()):
        cells = "block " + shared["block"] + ", taz " + shared["taz"]
        ledger.record(TazKind.BLOCK_IN_TWO_ZONES, shared["geoid"], cells, shared["population"])
    placed = hits.drop_duplicates("block")
    ledger.record(TazKind.ZONE_WITHOUT_BLOCKS, cell=[f"taz {name}" for name in sorted({*names} - {*placed["taz"]})])
    _record_outside(town_blocks.drop(placed.index), ledger)
    counties = placed.assign(county=placed["geoid"].str[:5]).query("population > 0").drop_duplicates(["taz", "county"])
    spanning = counties[counties.duplicated("taz", keep=False)]
    ledger.record(Kind.TAZ_IN_TWO_COUNTIES, spanning["county"], "taz " + spanning["taz"])
    ledger.describe(
        f"The zones are the project's own outlines. Of {len(town_blocks):,} census blocks, {len(placed):,} were "
        f"placed in {placed['taz'].nunique():,} zones, each by where its internal point falls."
    )
    return placed[["block", "taz"]]


def _hits(outlines: np.ndarray, x: np.ndarray, y: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """Each outline with each point in it or on its edge, in the outlines' order. Points as objects would be large."""
    by_x = np.argsort(x)
    x, y = x[by_x], y[by_x]
    shapely.prepare(outlines)
    found = []
    for outline, (west, south, east, north) in zip(outlines, shapely.bounds(outlines), strict=True):
        near = np.arange(np.searchsorted(x, west), np.searchsorted(x, east, "right"))
        near = near[(y[near] >= south) & (y[near] <= north)]
        found.append(by_x[near[shapely.intersects_xy(outline, x[near], y[near])]])
    return np.repeat(np.arange(len(found)), [len(points) for points in found]), np.concatenate(found)


def _record_outside(blocks: pd.DataFrame, ledger: Ledger) -> None:
    towns = blocks.groupby("geoid")
    cells = [f"{count:,} of its blocks, from {first}" for count, first in towns["block"].agg(["size", "min"]).values]
    people = towns["population"].sum()
    ledger.record(TazKind.BLOCKS_IN_NO_ZONE, people.index, cells, people)


def with_zones(town_blocks: pd.DataFrame, taz_blocks: pd.DataFrame) -> pd.DataFrame:
    """Every block with its `taz`, which is empty outside the zones."""
    if town_blocks["block"].equals(taz_blocks["block"]):
        return town_blocks.assign(taz=taz_blocks["taz"])
    return town_blocks.merge(taz_blocks, how="left", on="block")


def taz_census(town_blocks: pd.DataFrame, taz_blocks: pd.DataFrame) -> pd.DataFrame:
    parts = with_zones(town_blocks, taz_blocks).groupby(["taz", "geoid"], as_index=False)
    return parts[["population", "households", "group_quarters", "acres"]].sum(min_count=1)
