"""The state and national rates that a county borrows."""

from collections.abc import Callable, Sequence
from functools import cache, partial

import numpy as np
import pandas as pd

from countycast.core.cohorts import LABELS, Cohorts, ratio, state_of, sum_by_state
from countycast.core.errors import InputError, some
from countycast.core.geography import NATION, UNNAMED_COUNTY, successors
from countycast.core.ledger import Kind, Ledger
from countycast.rates.denominators import Denominators, agency_coverage, whole_state_factor
from countycast.rates.exposure import Event, Occurrences, count_events, refuse_impossible


def larger_areas(
    rows: pd.DataFrame,
    event: Event,
    required: Cohorts,
    denominators: Denominators,
    people: Callable[[float], Cohorts],
    ledger: Ledger,
) -> tuple[Cohorts, Cohorts, Occurrences]:
    """The rates that each county would borrow, where they are from, and the states' counts."""
    counties, states, window = denominators.history.counties, denominators.history.states, denominators.window
    others = sorted({geoid for geoid in rows["geoid"].unique() if len(geoid) == 2} - set(states))
    of_states = cache(lambda year: sum_by_state(people(year), counties, states))
    pool = partial(_pool_counties, rows, event, denominators, people)

    def nation_sized(places: Sequence[str]) -> Callable[[float], Cohorts]:
        return lambda _: np.broadcast_to(denominators.nation, (len(places), *denominators.nation.shape))

    ours = count_events(rows, event, states, of_states, window)
    theirs = count_events(rows, event, others, nation_sized(others), window)
    whole = whole_state_factor(ours, denominators)
    ours.exposure *= whole
    is_nation = np.array([geoid == NATION for geoid in others], bool)
    theirs.exposure *= np.where(
        is_nation[:, None, None] & denominators.nation_is_known, 1, np.nan_to_num(agency_coverage(theirs))
    )

    events, exposure = _first_with_exposure((ours.events, ours.exposure), pool(None))
    events = np.concatenate([events, theirs.events[~is_nation]])
    exposure = np.concatenate([exposure, theirs.exposure[~is_nation]])
    nation = ratio((events * (exposure > 0)).sum(axis=0), exposure.sum(axis=0))
    for stated in theirs.rate[is_nation]:
        nation = np.where(np.isnan(stated), nation, stated)
    if (gaps := np.isnan(nation) & required).any():
        raise InputError(
            f"{event.name}: no file has a count for the whole of {some(LABELS[gaps])} in any county or state with "
            "such people. Add a state export by five-year age group that includes them."
        )
    absent = np.isnan(nation)
    ledger.record(Kind.NO_BIRTHS_AT_AGE, cell=LABELS[absent & event.at_risk], after=0)
    nation = np.nan_to_num(nation)

    state = count_events(rows, event, states, of_states, window, nation * whole)
    state.exposure *= whole
    refuse_impossible(state, event, "state", states, "Give all of its counties in population, or add `components`.")
    pooled = pool(nation)
    events, exposure = _first_with_exposure((state.events, state.exposure), pooled)
    known = np.where(state.exposure > 0, state.shown, exposure > 0)
    source = np.where(absent, "none", np.where(known, "state", "nation")).astype(object)
    partial_states = (whole != 1).any(axis=(1, 2)) & (state.exposure > 0).any(axis=(1, 2))
    size = of_states(window[-1])
    before, after = (values.sum(axis=(1, 2))[partial_states] for values in (size, size * whole))
    ledger.record(Kind.PARTIAL_STATE, np.asarray(states)[partial_states], event.name, before, after)
    nearest = np.concatenate([ours.distance, theirs.distance]).min(axis=0)
    if ((source == "nation") & np.isfinite(nearest) & (nearest > 0)).any():
        ledger.record(Kind.OUTSIDE_WINDOW, NATION, event.name)
    home = state_of(counties, states)
    return ratio(events, exposure, nation)[home], source[home], state


def _first_with_exposure(first: tuple[Cohorts, Cohorts], second: tuple[Cohorts, Cohorts]) -> tuple[Cohorts, Cohorts]:
    return np.where(first[1] > 0, first[0], second[0]), np.where(first[1] > 0, first[1], second[1])


def _pool_counties(
    rows: pd.DataFrame,
    event: Event,
    denominators: Denominators,
    people: Callable[[float], Cohorts],
    schedule: Cohorts | None,
) -> tuple[Cohorts, Cohorts]:
    """A state's events and exposure as the sum of its counties', including those that WONDER pools unnamed."""
    counties, states = denominators.history.counties, denominators.history.states
    named = set(rows["geoid"].unique())
    # A new county whose people are named under a retired code is not in the pool.
    unnamed = ~pd.Index(counties).isin(named | successors(named))[:, None, None]
    places = [*counties, *(state + UNNAMED_COUNTY for state in states)]

    @cache
    def with_remainders(year: float) -> Cohorts:
        return np.concatenate([people(year), sum_by_state(people(year) * unnamed, counties, states)])

    rates = None if schedule is None else np.broadcast_to(schedule, (len(places), *schedule.shape))
    pooled = count_events(rows, event, places, with_remainders, denominators.window, rates)
    pooled.exposure[len(counties) :] *= np.nan_to_num(agency_coverage(pooled)[len(counties) :], nan=1)
    return sum_by_state(pooled.events * (pooled.exposure > 0), places, states), sum_by_state(
        pooled.exposure, places, states
    )
