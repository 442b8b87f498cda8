"""Judging counties, states and the whole together, with more room for smaller places."""

from collections.abc import Mapping, Sequence
from typing import NamedTuple

import numpy as np
import pandas as pd

from countycast.core.place_counts import WHOLE
from expectations.checking.places import SMALL_PLACE
from expectations.checking.suite import Advice, Validation, holds

LARGE, NATION_SIZED = 1e6, 100e6  # people
SIGMAS = 3  # standard errors that chance is allowed


class Room(NamedTuple):
    """An allowance for each size of place. Local swings cancel in a large one."""

    nation: float
    large: float
    small: float

    def of(self, people: pd.Series) -> pd.Series:
        return pd.Series(np.select([people >= NATION_SIZED, people >= LARGE], self[:2], self.small), people.index)


class Wording(NamedTuple):
    expectation: str
    problem: str
    remedy: str
    digits: int = 0


class Range(NamedTuple):
    wording: Wording
    value: pd.Series
    low: pd.Series
    high: pd.Series


def with_sums(counties: pd.DataFrame) -> pd.DataFrame:
    """Rows indexed first by geoid, then their states' sums and, if there are several states, the whole's."""
    geoids, *others = (counties.index.get_level_values(name) for name in counties.index.names)
    states = geoids.str[:2]
    levels = [states, pd.Index([WHOLE] * len(geoids), name="geoid")] if states.nunique() > 1 else [states]
    return pd.concat([counties, *(counties.groupby([level, *others]).sum(min_count=1) for level in levels)])


def _subject(key: Sequence[str]) -> str:
    return next(name for name in key if name != "year")


def _advice(wording: Wording, name: str, key: Sequence[str]) -> Advice:
    value, low, high = (f"{{{column}:,.{wording.digits}f}}" for column in (name, f"least_{name}", f"most_{name}"))
    figures = f"{value}{' by {year}' * ('year' in key)}; expected {low} to {high}"
    return Advice(wording.problem, figures, wording.remedy, ["size", f"{name}_excess"], _subject(key))


def within_ranges(people: pd.Series, ranges: Mapping[str, Range]) -> Validation:
    """A rule for each named figure. One with no range is not judged, and the largest places are named first."""
    frame, rules = pd.DataFrame({"people": people}), []
    for name, (wording, *figures) in ranges.items():
        value, low, high = (figure.reindex(frame.index) for figure in figures)
        shown = {name: value, f"least_{name}": low, f"most_{name}": high}
        frame[list(shown)] = pd.DataFrame(shown).round(1)
        frame[f"{name}_fits"] = ~((value < low) | (value > high)) | (people < SMALL_PLACE)
        frame[f"{name}_excess"] = np.maximum(low - value, value - high)
        advice = _advice(wording, name, list(frame.index.names))
        rules.append(holds(wording.expectation, f"{name}_fits", list(shown)).advising(advice))
    # A place keeps one rank in all its years, so that its worst year is the one told.
    frame["size"] = frame["people"].groupby(_subject(frame.index.names)).transform("max")
    frame = frame.sort_values("people", ascending=False, kind="stable")
    return Validation(frame.reset_index(), list(frame.index.names), rules)
