"""How the national projection expects fertility to change after the first step."""

from collections.abc import Sequence

import numpy as np
import pandas as pd

from countycast.core.cohorts import FEMALE, national_cohorts
from countycast.core.declaration import STEP
from countycast.core.errors import InputError
from countycast.core.geography import NATION
from countycast.core.ledger import Kind, Ledger
from countycast.rates.calibrated.constants import Constants


def national_fertility(
    national_projection: pd.DataFrame, years: Sequence[int], constants: Constants, ledger: Ledger
) -> list[float]:
    """Each step's children per woman, as a multiple of the first step's. Beyond the projection it stands still."""
    have = set(national_projection["year"].tolist())
    starts = sorted(year for year in have if year + STEP in have)
    if not starts:
        raise InputError("national_projection has no two years that are five apart. Give a longer one, or remove it.")
    if starts[-1] < years[0] or starts[0] > years[-1]:
        raise InputError(
            f"national_projection runs from {min(have)} to {max(have)}, and the project from {years[0]} to "
            f"{years[-1]}. Give one that covers those years, or remove it."
        )
    start, end = (national_cohorts(national_projection, [year + lag for year in starts]) for lag in (0, STEP))
    children = end[..., 0].sum(axis=1) / ((start + end)[:, FEMALE] * constants.birth_rate).sum(axis=1)
    level = np.interp(years[:-1], starts, children)
    multiples = level / level[0]
    ledger.record(Kind.NATIONAL_FERTILITY, NATION, [str(year) for year in years[2:]], 1, multiples[1:])
    return multiples.tolist()
