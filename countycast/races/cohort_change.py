"""How each group's share of a cohort changes in five years. Arrays are [county, race, sex, age]."""

from typing import NamedTuple

import numpy as np

from countycast.core.cohorts import FEMALE, Cohorts, ages, grow_older, ratio

# People in a group's cohort at which its own change and its state's count equally. Chosen on Florida, 2000 to 2010.
HALF_TRUSTED, FITTED_TO = 100.0, 2010
# Births in the coming five years by the mother's age group now, from 10-14 to 40-44: a rough national pattern.
_MOTHERS, _BIRTHS = ages(10, 44), np.array([0.03, 0.14, 0.25, 0.28, 0.20, 0.08, 0.02])


def shares_of(people: Cohorts) -> Cohorts:
    """Each group's share of its cohort. An empty cohort takes its county's mix, and an empty county its state's."""
    county = people.sum(axis=(2, 3), keepdims=True)
    state = county.sum(axis=0, keepdims=True)
    shares = np.asarray(1 / people.shape[1])
    for level in (state, county, people):
        shares = ratio(level, level.sum(axis=1, keepdims=True), shares)
    return shares


def _inherited(people: Cohorts) -> Cohorts:
    """Shares five years on if every group fared alike: a cohort keeps its own, and newborns take their mothers'."""
    older = grow_older(people)
    older[..., 0] = (people[:, :, FEMALE, _MOTHERS] @ _BIRTHS)[..., None]
    return shares_of(older)


class CohortChange(NamedTuple):
    """A group that lost share keeps losing at that rate, and one that gained keeps gaining as many points.

    Gains at a rate would compound: a few arrivals would multiply without end, and so would children of two or more
    races, most of whose mothers are of one.
    """

    kept: Cohorts
    gained: Cohorts

    @classmethod
    def between(cls, start: Cohorts, end: Cohorts) -> "CohortChange":
        """From one state's counties at each end of five years."""
        size, inherited = end.sum(axis=1, keepdims=True), _inherited(start)
        expected = inherited * size
        as_state = inherited * ratio(end.sum(axis=0), expected.sum(axis=0), 1)
        people = (end + expected) / 2
        trust = people / (people + HALF_TRUSTED)
        reached = shares_of(trust * shares_of(end) + (1 - trust) * as_state)
        kept = ratio(reached, inherited, 1).clip(max=1)
        return cls(kept, reached - kept * inherited)

    def step(self, shares: Cohorts, sizes: Cohorts) -> Cohorts:
        """`sizes` weighs the cohorts that are joined: mothers, and the two oldest."""
        return shares_of(self.kept * _inherited(shares * sizes) + self.gained)
