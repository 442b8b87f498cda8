"""Between five-year groups and single years of age. Age is the last axis, and the open group is never split."""

import numpy as np

from countycast.core.cohorts import Cohorts, ratio
from countycast.core.curves import monotone_curve
from countycast.core.declaration import AGES, OPEN_AGE, STEP

SINGLE_YEARS = range(OPEN_AGE + 1)
GROUP_OF_AGE = np.array(SINGLE_YEARS) // STEP


def grouped(ages: Cohorts) -> Cohorts:
    return np.add.reduceat(ages, AGES, axis=-1)


def graduate(groups: Cohorts) -> Cohorts:
    """Steps of a monotone curve through the running sum: they add to each group, and none is negative."""
    running = np.insert(groups[..., :-1].cumsum(axis=-1), 0, 0, axis=-1)
    closed = np.diff(monotone_curve(AGES, running, axis=-1)(SINGLE_YEARS)).clip(0)
    return share_out(groups, np.concatenate([closed, groups[..., -1:]], axis=-1))


def share_out(groups: Cohorts, weights: Cohorts) -> Cohorts:
    """Each group in proportion to its ages' weights, or evenly where they have none."""
    weights = np.where(grouped(weights)[..., GROUP_OF_AGE] > 0, weights, 1)
    return weights * (groups / grouped(weights))[..., GROUP_OF_AGE]


def bend(shape: Cohorts, groups: Cohorts) -> Cohorts:
    """A shape scaled to the groups by a factor that is smooth in age, so that no step is left between groups."""
    return share_out(groups, shape * graduate(ratio(groups, grouped(shape), 1)))
