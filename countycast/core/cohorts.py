"""Cohorts as arrays indexed [place, sex, age], and the way to and from tidy tables."""

from collections.abc import Sequence
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from countycast.core.declaration import AGES, SEXES, STEP
from countycast.core.errors import InputError, some
from countycast.core.keys import positions
from countycast.core.ledger import Adjustment, Ledger

Cohorts = NDArray[Any]
SHAPE = (len(SEXES), len(AGES))
FEMALE = SEXES.index("female")
LABELS = np.array([[f"{sex} {age}" for age in AGES] for sex in SEXES], dtype=object)


def ages(first: int, last: int) -> slice:
    """The age groups from the one starting at `first` to the one holding `last`."""
    return slice(first // STEP, last // STEP + 1)


def _with_cohorts(axes: dict[str, Sequence[Any]]) -> dict[str, Sequence[Any]]:
    """Sex and age come last. They are the five-year cohorts, unless `axes` gives others."""
    cohorts: dict[str, Sequence[Any]] = {"sex": axes.get("sex", SEXES), "age": axes.get("age", AGES)}
    return {name: labels for name, labels in axes.items() if name not in cohorts} | cohorts


def to_array(frame: pd.DataFrame, column: str, fill: float = np.nan, **axes: Sequence[Any]) -> Cohorts:
    """A column laid out along the named axes, then sex and age. Rows off the axes are left out."""
    axes = _with_cohorts(axes)
    array = np.full([len(labels) for labels in axes.values()], fill, float)
    at, inside = np.zeros(len(frame), np.intp), np.ones(len(frame), bool)
    for name, labels in axes.items():
        place = positions(frame[name], labels)
        at = at * len(labels) + place
        inside &= place >= 0
    array.ravel()[at[inside]] = frame[column].to_numpy(float)[inside]
    return array


def to_frame(columns: dict[str, Cohorts], **axes: Sequence[Any]) -> pd.DataFrame:
    axes = _with_cohorts(axes)
    index = pd.MultiIndex.from_product(list(axes.values()), names=list(axes))
    return pd.DataFrame({name: array.ravel() for name, array in columns.items()}, index).reset_index()


def ratio(top: Any, bottom: Any, otherwise: Any = np.nan) -> Cohorts:
    """top / bottom where the bottom is positive."""
    return np.where(bottom > 0, top / np.where(bottom > 0, bottom, 1), otherwise)


def next_age_group(values: Cohorts) -> Cohorts:
    """Each group's value for the group above. The open group is its own successor."""
    return np.concatenate([values[..., 1:], values[..., -1:]], axis=-1)


def grow_older(people: Cohorts) -> Cohorts:
    """Everyone moved up one group, with 80-84 joining 85+."""
    older = np.zeros_like(people)
    older[..., 1:] = people[..., :-1]
    older[..., -1] += people[..., -1]
    return older


def sum_by_state(values: Cohorts, counties: Sequence[str], states: Sequence[str]) -> Cohorts:
    sums = np.zeros((len(states), *values.shape[1:]))
    np.add.at(sums, state_of(counties, states), values)
    return sums


def state_sums(values: Cohorts, counties: Sequence[str]) -> Cohorts:
    """For each county, the sum over its state's counties."""
    states = sorted({county[:2] for county in counties})
    return sum_by_state(values, counties, states)[state_of(counties, states)]


def state_of(counties: Sequence[str], states: Sequence[str]) -> NDArray[np.intp]:
    return pd.Index(states).get_indexer([county[:2] for county in counties])


def national_cohorts(national_projection: pd.DataFrame, years: Sequence[int]) -> Cohorts:
    """The nation's cohorts, indexed [year, sex, age]."""
    nation = to_array(national_projection, "population", year=years)
    if len(gaps := np.argwhere(~(nation > 0))):
        year, sex, age = gaps[0]
        have = national_projection["year"]
        raise InputError(
            f"national_projection has no people for {some(sorted({years[gap[0]] for gap in gaps}))} (first: "
            f"{LABELS[sex, age]} in {years[year]}); it runs from {have.min()} to {have.max()}. Use a projection "
            "with every cohort from base_year to end_year, or list an earlier one before it."
        )
    return nation


def record_cohorts(
    ledger: Ledger, kind: Adjustment, places: Sequence[str], where: Cohorts, before: Any = np.nan, after: Any = np.nan,
    prefix: str = "",
) -> None:  # fmt: skip
    """One adjustment for each marked cohort."""
    place, sex, age = np.nonzero(where)
    values = (np.broadcast_to(value, where.shape)[where] for value in (before, after))
    ledger.record(kind, np.asarray(places)[place], prefix + LABELS[sex, age], *values)


def record_schedules(
    ledger: Ledger, kind: Adjustment, places: Sequence[str], where: Cohorts, of: Cohorts, after: Any
) -> None:
    """As `record_cohorts`, but one row where it holds for all of a place's cohorts `of`."""
    whole: Cohorts = np.asarray((where | ~of).all(axis=(1, 2)) & where.any(axis=(1, 2)))
    ledger.record(kind, np.asarray(places)[whole], "every cohort")
    record_cohorts(ledger, kind, places, where & ~whole[:, None, None], after=after)
