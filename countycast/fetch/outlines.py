"""The Census Bureau's cartographic boundary files, for maps."""

import re
from collections.abc import Iterable, Iterator
from pathlib import Path

from countycast.fetch.folder import Failures, Tell, Wanted, download_newest, folder_of, is_held, patterns_for
from countycast.project.model import Project
from countycast.taz.settings import Taz

_CENSUS_YEAR = 2020
_ZONE_LAYERS = {"block-groups": "bg", "tracts": "tract"}


def fetch_outlines(project: Project, vintage: int, tell: Tell) -> Failures:
    """Each layer once, and only where `boundaries` names the Bureau's files, so that a user's own are left alone."""
    failed: Failures = {}
    for layer, years in _layers(project, vintage):
        editions = [Wanted("boundaries", f"geo/tiger/GENZ{year}/shp/cb_{year}_{layer}_500k.zip") for year in years]
        asked = [file for file in editions if any("cb_" in path for path in patterns_for(file, project))]
        if not any(is_held(file, project) for file in asked):
            failed |= download_newest(asked, project, tell)
    return failed


def _layers(project: Project, vintage: int) -> Iterator[tuple[str, Iterable[int]]]:
    years = range(vintage, _CENSUS_YEAR - 1, -1)
    zones = settings.zones if (settings := project.section(Taz)) else None
    yield "us_county", years
    for state in project.states or ():
        if _has_towns(folder_of(project) / f"sub-est{vintage}_{int(state)}.csv"):
            yield f"{state}_cousub", years
        yield f"{state}_place", years
        if zones in _ZONE_LAYERS:  # later editions recode Connecticut's, which then match no block
            yield f"{state}_{_ZONE_LAYERS[zones]}", [_CENSUS_YEAR]


def _has_towns(estimates: Path) -> bool:
    """Summary level 061. Without it, towns are parts of places, and county subdivisions would match none."""
    return not estimates.exists() or bool(re.search(rb'[\r\n]"?0?61"?,', estimates.read_bytes()))
