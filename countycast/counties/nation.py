"""What the national projection expects of each step: growth, fertility, mortality and immigration."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
import pandas as pd

from countycast.core.cohorts import Cohorts, ages, grow_older, national_cohorts, next_age_group
from countycast.core.coverage import WIDEST_GAP
from countycast.core.declaration import STEP
from countycast.core.errors import InputError
from countycast.rates.calibrated.constants import Constants
from countycast.rates.calibrated.launch_rates import standard_vital_rates

_OLD = ages(70, 85)  # so few of them migrate that their cohorts' change is their survival
_YOUNG, _YOUNG_MIGRANTS = ages(5, 54), 0.8  # so few of them die that it is their migration; and their share of it
_MOST_OF_NATION = 0.98


@dataclass(frozen=True)
class Nation:
    """By step. Outside the projection's years, each stays as in its nearest step."""

    base: Cohorts  # [sex, age]
    growth: Cohorts  # in logs
    fertility: Cohorts  # times the standard rates
    hazard: Cohorts  # [step, sex, age], times the standard's; NaN if its old cohorts don't thin out
    natural_increase: Cohorts  # a year per person
    migrants: Cohorts

    @classmethod
    def of(cls, national_projection: pd.DataFrame, years: Sequence[int], constants: Constants) -> "Nation":
        have = set(national_projection["year"].tolist())
        starts = sorted(year for year in have if year + STEP in have)
        if not starts:
            raise InputError(
                "national_projection has no two years that are five apart. Give a longer one, or remove it."
            )
        if starts[-1] < years[0] or starts[0] > years[-1]:
            raise InputError(
                f"national_projection runs from {min(have)} to {max(have)}, and the project from {years[0]} to "
                f"{years[-1]}. Give one that covers those years, or remove it."
            )
        start, end = (national_cohorts(national_projection, [year + lag for year in starts]) for lag in (0, STEP))
        standard, size = standard_vital_rates(constants), start.sum(axis=(1, 2))
        children = end[..., 0].sum(axis=1)
        hazard = _hazard(start, end, standard.survival[0])
        survivors = start * standard.survival ** np.nan_to_num(hazard, nan=1)
        deaths = size - survivors.sum(axis=(1, 2))
        young = (end - grow_older(survivors))[..., _YOUNG].sum(axis=(1, 2))

        def by_step(values: Cohorts) -> Cohorts:
            return np.apply_along_axis(lambda path: np.interp(years[:-1], starts, path), 0, values)

        return cls(
            by_step(start)[0],
            by_step(np.log(end.sum(axis=(1, 2)) / size)),
            by_step(children / (STEP * standard.birth_rate * (start + end) / 2).sum(axis=(1, 2))),  # type: ignore[operator]
            by_step(hazard),
            by_step((children - deaths) / (STEP * size)),
            by_step(young / _YOUNG_MIGRANTS),
        )

    def is_covered_by(self, people: float) -> bool:
        return bool(_MOST_OF_NATION <= people / self.base.sum() <= 1 + WIDEST_GAP)


def _hazard(start: Cohorts, end: Cohorts, survival: Cohorts) -> Cohorts:
    """The power of the standard survival that carries each old cohort to the next year's. Younger ages follow 70-74."""
    low, high = np.zeros_like(start), np.full_like(start, 4.0)
    for _ in range(40):
        middle = (low + high) / 2
        too_many = next_age_group(grow_older(start * survival**middle) > end)
        low, high = np.where(too_many, middle, low), np.where(too_many, high, middle)
    hazard = np.where((low > 0.1) & (high < 3.9), low, np.nan)
    hazard[..., : _OLD.start] = hazard[..., _OLD.start, None]
    return hazard
