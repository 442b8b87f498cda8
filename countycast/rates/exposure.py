"""Counting a set of places' births or deaths against the people at risk, over whichever years each cell has."""

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd

from countycast.core.cohorts import LABELS, SHAPE, Cohorts, ratio
from countycast.core.declaration import AGES, OPEN_AGE, SEXES, STEP
from countycast.core.errors import InputError
from countycast.rates.history import near_enough, years_apart

MOST_WITHHELD = 9  # WONDER withholds counts of 0 to 9
_SMALL_COHORT = 1000  # person-years; real files have rates of 1 in smaller cohorts, as around nursing homes
_WIDEST_FLAT_GROUP = 10  # years; a wider group needs a schedule to split it


@dataclass(frozen=True)
class Event:
    """What sets births apart from deaths."""

    name: str
    at_risk: Cohorts  # the cohorts that it can happen to
    mid_period: bool  # whether the denominator is the middle year's population, not the mean


class Occurrences:
    """Sums for each [place, sex, age]."""

    def __init__(self, places: int) -> None:
        shape = (places, *SHAPE)
        self.events = np.zeros(shape)  # with the estimates for withheld cells
        self.estimated = np.zeros(shape)  # those estimates alone
        self.exposure = np.zeros(shape)  # person-years
        self.shown = np.zeros(shape, bool)  # some count was published
        self.split = np.zeros(shape, bool)  # it came from a count of several cohorts
        self.distance = np.full(shape, np.inf)  # years from the window
        self.covered: dict[int, Cohorts] = {}
        self.agency_exposure = np.zeros(shape)  # the agency's own denominators
        self.matching_exposure = np.zeros(shape)  # ours, in the same cells
        self.years_needed: set[int] = set()

    @property
    def rate(self) -> Cohorts:
        return ratio(self.events, self.exposure)


def count_events(
    rows: pd.DataFrame,
    event: Event,
    places: Sequence[str],
    people: Callable[[float], Cohorts],
    window: range,
    schedule: Cohorts | None = None,
) -> Occurrences:
    """Count each cohort's years once, from the best rows that have them.

    `schedule` is the larger area's rates. It splits wide groups and estimates withheld cells.
    """
    total = Occurrences(len(places))
    rows = rows[rows["geoid"].isin(places) & (rows[event.name].notna() | (rows["withheld"] > 0))]
    rows = rows.assign(width=rows["age_to"].clip(upper=OPEN_AGE + STEP - 1) - rows["age_from"] + 1)
    if schedule is None:
        rows = rows[rows["width"] <= _WIDEST_FLAT_GROUP]
    # Within a layer, no two rows cover the same cohort.
    layers = rows.groupby(["year", "years", rows["sex"].isna(), "width", rows["age_from"] % rows["width"]])

    def rank(key: Any) -> tuple[float, ...]:
        year, years, unsexed, width, offset = key
        inside = len(set(range(year - years + 1, year + 1)) & set(window))
        return years_apart(year - years + 1, year, window), unsexed, width, -inside / years, -years, -year, offset

    for key, layer in sorted(layers, key=lambda item: rank(item[0])):
        period = range(key[0] - key[1] + 1, key[0] + 1)
        _add_layer(total, layer, event, pd.Index(places), people, period, int(rank(key)[0]), schedule)
    _add_exposure(total, event, people)
    return total


def refuse_impossible(counted: Occurrences, event: Event, level: str, places: Sequence[str], remedy: str) -> None:
    for at, sex, age in np.argwhere((counted.rate >= 1) & (counted.exposure >= _SMALL_COHORT))[:1]:
        raise InputError(
            f"{event.name}: {level} {places[at]}, {LABELS[sex, age]}, has more {event.name} a year than people. "
            + remedy
        )


def _add_layer(
    total: Occurrences,
    layer: pd.DataFrame,
    event: Event,
    places: pd.Index,
    people: Callable[[float], Cohorts],
    period: range,
    distance: int,
    schedule: Cohorts | None,
) -> None:
    def column(name: str) -> Cohorts:
        return layer[name].to_numpy(float)[:, None, None]

    def over_cohorts(values: Cohorts) -> Cohorts:
        return values.sum(axis=(1, 2), keepdims=True)

    at = places.get_indexer(layer["geoid"])
    sexes = np.stack([(layer["sex"].isna() | (layer["sex"] == sex)).to_numpy() for sex in SEXES], axis=1)
    member = sexes[:, :, None] & (column("age_from") <= AGES) & (column("age_to") >= AGES) & event.at_risk

    take = member & near_enough(distance, total.distance[at])
    for year in period:
        take &= ~total.covered[year][at] if year in total.covered else True
    if not take.any():
        return

    exposure = sum(people(year)[at] for year in period) * member
    expected = exposure if schedule is None else np.nan_to_num(schedule[at]) * exposure
    share = ratio(expected, over_cohorts(expected), ratio(member, over_cohorts(member), 0))
    shown, most = ~np.isnan(column(event.name)), MOST_WITHHELD * column("withheld")
    hidden = most / 2 if schedule is None else np.where(shown, most / 2, np.minimum(over_cohorts(expected), most))
    agency = column("population") * ratio(exposure, over_cohorts(exposure))

    rows, sex, age = np.nonzero(take)
    cells = (at[rows], sex, age)
    total.events[cells] += ((np.nan_to_num(column(event.name)) + hidden) * share)[take]
    total.estimated[cells] += (hidden * share)[take]
    total.shown[cells] |= (shown & member)[take]
    total.split[cells] |= (shown & member & (over_cohorts(member) > 1))[take]
    total.distance[cells] = np.minimum(total.distance[cells], distance)
    total.agency_exposure[cells] += np.nan_to_num(agency)[take]
    total.matching_exposure[cells] += np.where(np.isnan(agency), 0, exposure)[take]
    for year in period:
        total.covered.setdefault(year, np.zeros_like(total.shown))[cells] = True


def _add_exposure(total: Occurrences, event: Event, people: Callable[[float], Cohorts]) -> None:
    if not event.mid_period:
        for year, covered in total.covered.items():
            total.exposure += people(year) * covered
        total.years_needed = set(total.covered)
    elif total.covered:
        count = np.sum(list(total.covered.values()), axis=0)
        middle = ratio(sum(year * covered for year, covered in total.covered.items()), count)
        for year in np.unique(middle[count > 0]):
            total.exposure += people(year) * count * (middle == year)
            total.years_needed |= {math.floor(year), math.ceil(year)}
