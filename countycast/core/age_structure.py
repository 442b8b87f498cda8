"""Summaries of five-year age groups. Each takes people indexed [..., age]."""

from itertools import pairwise

import numpy as np

from countycast.core.cohorts import Cohorts, ages, ratio
from countycast.core.declaration import AGES, OPEN_AGE, STEP

BROAD_GROUPS = {
    "Under 20": ages(0, 19),
    "20 to 39": ages(20, 39),
    "40 to 64": ages(40, 64),
    "65 and over": ages(65, 85),
}
# Each generation's first year of birth, as the Pew Research Center has them to 2012, and then every 16 years.
GENERATIONS = {
    "Born to 1945": -np.inf,
    "Baby Boom, 1946-64": 1946,
    "Generation X, 1965-80": 1965,
    "Millennial, 1981-96": 1981,
    "Generation Z, 1997-2012": 1997,
    "Born 2013-28": 2013,
    "Born from 2029": 2029,
}
_HALVING_YEARS = 5  # of the open group, as age rises


def median_age(people: Cohorts) -> Cohorts:
    """Interpolated within its group. Empty if there is nobody, or if it falls in the open group."""
    below = people.cumsum(axis=-1)
    half = below[..., -1:] / 2
    group = (below < half).sum(axis=-1, keepdims=True)
    inside, reached = (np.take_along_axis(values, group, -1) for values in (people, below))
    median = STEP * (group + 1 - ratio(reached - half, inside))
    return np.where(group < len(AGES) - 1, median, np.nan)[..., 0]


def dependency_ratio(people: Cohorts, dependants: str) -> Cohorts:
    """People in that broad group per 100 aged 20 to 64."""
    return 100 * ratio(people[..., BROAD_GROUPS[dependants]].sum(axis=-1), people[..., ages(20, 64)].sum(axis=-1))


def generations(people: Cohorts, year: int) -> Cohorts:
    """Indexed [..., generation], on July 1. People are spread evenly within a closed group."""

    def older_than(age: float) -> Cohorts:
        share = np.clip((np.array(AGES) + STEP - age) / STEP, 0, 1)
        share[-1] = 0.5 ** (max(age - OPEN_AGE, 0) / _HALVING_YEARS)
        return share

    edges = [older_than(year + 0.5 - first) for first in (*GENERATIONS.values(), np.inf)]
    return people @ np.array([younger - older for older, younger in pairwise(edges)]).T
