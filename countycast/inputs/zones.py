"""Reading `boundaries` and `taz` for a project that makes its zones from blocks."""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from functools import partial

import pandas as pd

from countycast.core.declaration import Table
from countycast.core.ledger import Ledger
from countycast.core.release_tables import BOUNDARIES
from countycast.files.archives import reporting_damage
from countycast.files.layout import headers
from countycast.files.opener import open_sheets
from countycast.files.paths import InputFile
from countycast.inputs.plain import plain_layouts
from countycast.inputs.roles import AGENCY_LAYOUTS, connecticut_towns
from countycast.inputs.wrong_file import what_the_file_is
from countycast.sources.boundaries import read_boundaries
from countycast.taz.tables import TAZ, ZONE_CAPACITIES


def read_zone_outlines(
    files: Sequence[InputFile],
    ledger: Ledger,
    recodes: Mapping[str, str],
    states: Sequence[str] | None,
    towns: pd.DataFrame | None,
    zone_field: str | None,
) -> pd.DataFrame:
    recodes = ({} if towns is None else connecticut_towns(towns)) | dict(recodes)
    describe = partial(what_the_file_is, table=BOUNDARIES, agency_layouts=AGENCY_LAYOUTS)
    return read_boundaries(files, ledger, recodes, states, describe, zone_field)


def capacities_as_keyed(files: Sequence[InputFile]) -> Table:
    """By zone and town if the files have a column of towns, and otherwise by zone alone."""
    layouts = plain_layouts(TAZ)
    for sheet in (sheet for file in files for sheet in open_sheets(file.path, file.label)):
        with reporting_damage(sheet.name):
            if any(layout.recognises(header) for _, _, header in headers(sheet) for layout in layouts):
                return ZONE_CAPACITIES
    return replace(TAZ, keys=TAZ.keys[:1])
