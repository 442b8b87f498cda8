"""Five-year survival from yearly death rates, by way of a life table."""

import numpy as np

from countycast.core.cohorts import Cohorts, next_age_group, ratio
from countycast.core.declaration import STEP

_IN_INFANCY = 0.85  # of the risk under five
_NEARER_OPEN = 0.65  # the rate at 85-89 lies this far from that at 80-84 to the open group's, in logs
_LEAST = 0.02


def _years_lived(death_rate: Cohorts) -> Cohorts:
    """In five years, by each who starts them."""
    return ratio(-np.expm1(-STEP * death_rate), death_rate, STEP)


def life_table_survival(death_rate: Cohorts) -> Cohorts:
    """L[a + 1] / L[a], and T90 / T85 for the open group, by age at the start of a step."""
    closed = death_rate.copy()
    closed[..., -1] = death_rate[..., -2] ** (1 - _NEARER_OPEN) * death_rate[..., -1] ** _NEARER_OPEN
    lived = _years_lived(closed)
    lived[..., 0] = STEP * newborn_survival(death_rate)
    survival = np.exp(-STEP * closed) * next_age_group(lived) / lived
    survival[..., -1] = 1 - death_rate[..., -1] * lived[..., -1]
    survival[..., -1] = np.maximum(survival[..., -1], _LEAST)
    return np.minimum(survival, 1)


def newborn_survival(death_rate: Cohorts) -> Cohorts:
    """By sex: L0 / 5."""
    return np.exp(-STEP * _IN_INFANCY * death_rate[..., 0])
