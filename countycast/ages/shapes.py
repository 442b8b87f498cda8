"""A county's single ages as two parts: one that stays with the age, and one that grows older with the cohort."""

from dataclasses import dataclass

import numpy as np

from countycast.ages.graduation import SINGLE_YEARS, graduate, grouped
from countycast.core.cohorts import Cohorts
from countycast.core.curves import smoothed
from countycast.core.declaration import OPEN_AGE

STUDENT_AGES = slice(18, 25)
_WINDOW = 15  # years of age; longer waves show in the five-year groups
_KEPT = 0.95  # of a cohort's difference from its neighbours each year, since movers replace its members
_CUSHION = 0.5  # people, so that an empty age has a logarithm and need not stay empty


@dataclass(frozen=True)
class Shape:
    """Both are indexed [county, sex, age]."""

    usual: Cohorts  # the number to expect at each age
    size: Cohorts  # how many times that the cohort of that age is

    @classmethod
    def of(cls, observed: Cohorts) -> "Shape":
        usual = observed + _CUSHION
        # Each side is smoothed alone, or students would spill into the ages beside them.
        for side in (slice(0, STUDENT_AGES.start), slice(STUDENT_AGES.stop, OPEN_AGE)):
            usual[..., side] = np.exp(smoothed(np.log(usual[..., side]), _WINDOW))
        usual[..., STUDENT_AGES] = _in_place(observed) + _CUSHION
        return cls(usual, (observed + _CUSHION) / usual)

    def after(self, years: Cohorts) -> Cohorts:
        """The shape when each county is that many years on. Cohorts not yet born are of the usual size."""
        years = years[:, None, None]
        was = np.array(SINGLE_YEARS) - years
        size = np.where(was < 0, 1, np.take_along_axis(self.size, was.clip(0), axis=-1))
        return self.usual * (1 + (size - 1) * _KEPT**years)


def _in_place(observed: Cohorts) -> Cohorts:
    """The student ages, less what chance explains (James-Stein): a campus stays, but a few classmates do not."""
    students, smooth = observed[..., STUDENT_AGES], graduate(grouped(observed))[..., STUDENT_AGES]
    by_chance = students[0].size
    found = ((students - smooth) ** 2 / (smooth + _CUSHION)).sum(axis=(1, 2), keepdims=True)
    return smooth + (students - smooth) * (1 - by_chance / np.maximum(found, by_chance))
