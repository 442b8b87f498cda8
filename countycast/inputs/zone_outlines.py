"""Reading `boundaries` for a project that names the field of its zones' ids."""

from collections.abc import Mapping, Sequence
from functools import partial

import pandas as pd

from countycast.core.ledger import Ledger
from countycast.core.release_tables import BOUNDARIES
from countycast.files.paths import InputFile
from countycast.inputs.roles import AGENCY_LAYOUTS, connecticut_towns
from countycast.inputs.wrong_file import what_the_file_is
from countycast.sources.boundaries import read_boundaries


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
