"""The simple forecasts that a method must beat. Each gives cohorts as [county, year, sex, age]."""

from collections.abc import Callable, Sequence

import numpy as np

from countycast.core.cohorts import FEMALE, Cohorts, ages, grow_older, ratio
from countycast.core.declaration import STEP
from countycast.rates.history import History

LINE_YEARS = 10


def no_change(history: History, years: Sequence[int]) -> Cohorts:
    return np.stack([history.at(years[0])] * len(years), axis=1)


def straight_line(history: History, years: Sequence[int]) -> Cohorts:
    """The total's mean yearly change over the last ten years, continued. Cohorts keep their shares."""
    first = max(years[0] - LINE_YEARS, int(history.years[0]))
    now, then = (history.at(year).sum(axis=(1, 2)) for year in (years[0], first))
    totals = now[:, None] + ((now - then) / (years[0] - first))[:, None] * (np.array(years) - years[0])
    return no_change(history, years) * ratio(np.maximum(totals, 0), now[:, None], 0)[:, :, None, None]


def hamilton_perry(history: History, years: Sequence[int]) -> Cohorts:
    """The last five years' cohort change ratios, and the latest ratio of children to women of 15 to 49."""
    people = history.at(years[0])
    change = ratio(people, grow_older(history.at(years[0] - STEP)), 1)

    def women(cohorts: Cohorts) -> Cohorts:
        return cohorts[:, FEMALE, ages(15, 49)].sum(axis=1, keepdims=True)

    children, steps = ratio(people[..., 0], women(people), 0), [people]
    for _ in years[1:]:
        people = grow_older(people) * change
        people[..., 0] = children * women(people)
        steps.append(people)
    return np.stack(steps, axis=1)


BASELINES: dict[str, Callable[[History, Sequence[int]], Cohorts]] = {
    "no-change": no_change,
    "straight-line": straight_line,
    "hamilton-perry": hamilton_perry,
}
