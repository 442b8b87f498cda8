"""Each county's yearly birth or death rates: its own, else its state's, else the nation's."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import cache, partial

import numpy as np
import pandas as pd

from countycast.adjustments import Kind, Ledger
from countycast.errors import InputError, some
from countycast.geography import NATION, UNNAMED_COUNTY
from countycast.methods.cohorts import (
    LABELS,
    Cohorts,
    ratio,
    record_cohorts,
    record_schedules,
    state_of,
    sum_by_state,
)
from countycast.methods.history import History, years_apart
from countycast.methods.tally import Event, Tally, tally
from countycast.tables.declaration import STEP, fills_groups

_WHOLE_STATE = 0.98  # estimate vintages differ by less than this allows
_SMALL_COHORT = 1000  # person-years; real files have rates of 1 in smaller cohorts, as around nursing homes


@dataclass(frozen=True)
class Schedules:
    rate: Cohorts
    source: Cohorts


@dataclass(frozen=True)
class Denominators:
    history: History
    nation: Cohorts  # only its age structure is used, for states outside the project
    window: range
    components: pd.DataFrame | None = None
    set_aside: Cohorts | float = 0.0  # dormitory residents

    def of_counties(self, year: float) -> Cohorts:
        return np.maximum(self.history.at(year) - self.set_aside, 0)


def estimate_schedules(
    rows: pd.DataFrame, event: Event, required: Cohorts, denominators: Denominators, ledger: Ledger
) -> Schedules:
    """`required` marks the cohorts that must have a rate; any other without one gets 0."""
    counties, window = denominators.history.counties, denominators.window
    rows = rows[fills_groups(rows)]
    people = cache(denominators.of_counties)

    borrowed, borrowed_source, state = _larger_areas(rows, event, required, denominators, people, ledger)
    factor = _scale_to_components(borrowed, event, denominators, people)
    scaled = factor["after"].notna().to_numpy()[:, None, None]
    borrowed = borrowed * (factor["after"] / factor["before"]).fillna(1).to_numpy()[:, None, None]
    county = tally(rows, event, counties, people, window, borrowed)

    impossible = county.rate >= 1
    if len(cells := np.argwhere(impossible & (county.exposure >= _SMALL_COHORT))):
        at, sex, age = cells[0]
        raise InputError(
            f"{event.name}: county {counties[at]}, {LABELS[sex, age]}, has more {event.name} a year than people. "
            "Check `years` for pooled counts, and the population."
        )
    usable = (county.exposure > 0) & ~impossible
    own = usable & county.shown
    # Scaling by a tiny county's handful of events can overshoot what is possible.
    rate = np.where(usable, county.rate, np.minimum(borrowed, 1))
    source = np.where(own, "county", borrowed_source + np.where(scaled & (borrowed_source != "none"), ", scaled", ""))

    record_cohorts(ledger, Kind.IMPOSSIBLE_RATE, counties, impossible, county.rate, rate)
    for kind, level in ((Kind.STATE_RATE, "state"), (Kind.NATION_RATE, "nation")):
        record_schedules(ledger, kind, counties, ~own & (borrowed_source == level), event.at_risk, rate)
    used = factor[(scaled & ~own & event.at_risk).any(axis=(1, 2))]
    ledger.record(Kind.SCALED_TO_COMPONENTS, used.index, event.name, used["before"], used["after"])
    ledger.record(Kind.OUTSIDE_WINDOW, used.index[used["distance"] > 0], "components")
    states = denominators.history.states
    lent = sum_by_state(~own & (borrowed_source == "state"), counties, states) > 0
    _record_tally(county, counties, own, event, window, ledger)
    _record_tally(state, states, lent, event, window, ledger)
    if event.at_risk.all() and not (county.by_sex.any() or state.by_sex.any() or rows["sex"].notna().any()):
        ledger.record(Kind.SEXES_POOLED)
    denominators.history.record_gaps(county.years_needed | state.years_needed, ledger)
    return Schedules(rate, source)


def _larger_areas(
    rows: pd.DataFrame,
    event: Event,
    required: Cohorts,
    denominators: Denominators,
    people: Callable[[float], Cohorts],
    ledger: Ledger,
) -> tuple[Cohorts, Cohorts, Tally]:
    """The rates that each county would borrow, where they are from, and the states' tally."""
    counties, states, window = denominators.history.counties, denominators.history.states, denominators.window
    others = sorted({geoid for geoid in rows["geoid"].unique() if len(geoid) == 2} - set(states))
    of_states = cache(lambda year: sum_by_state(people(year), counties, states))
    pool = partial(_pool_counties, rows, event, denominators, people)

    def nation_sized(places: Sequence[str]) -> Callable[[float], Cohorts]:
        return lambda _: np.broadcast_to(denominators.nation, (len(places), *denominators.nation.shape))

    ours = tally(rows, event, states, of_states, window)
    theirs = tally(rows, event, others, nation_sized(others), window)
    coverage = _agency_coverage(ours)
    whole = _whole_state_factor(ours, coverage, denominators)
    ours.exposure *= whole
    is_nation = np.array([geoid == NATION for geoid in others], bool)
    theirs.exposure *= np.where(is_nation[:, None, None], 1, np.nan_to_num(_agency_coverage(theirs)))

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

    state = tally(rows, event, states, of_states, window, nation * whole)
    state.exposure *= whole
    if len(cells := np.argwhere((state.rate >= 1) & (state.exposure >= _SMALL_COHORT))):
        at, sex, age = cells[0]
        raise InputError(
            f"{event.name}: state {states[at]}, {LABELS[sex, age]}, has more {event.name} a year than `population` "
            "has people. Give all of the state's counties there, or add `components`."
        )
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
    unnamed = ~pd.Index(counties).isin(rows["geoid"])[:, None, None]
    places = [*counties, *(state + UNNAMED_COUNTY for state in states)]

    @cache
    def with_remainders(year: float) -> Cohorts:
        return np.concatenate([people(year), sum_by_state(people(year) * unnamed, counties, states)])

    rates = None if schedule is None else np.broadcast_to(schedule, (len(places), *schedule.shape))
    pooled = tally(rows, event, places, with_remainders, denominators.window, rates)
    pooled.exposure[len(counties) :] *= np.nan_to_num(_agency_coverage(pooled)[len(counties) :], nan=1)
    return sum_by_state(pooled.events * (pooled.exposure > 0), places, states), sum_by_state(
        pooled.exposure, places, states
    )


def _agency_coverage(counted: Tally) -> Cohorts:
    """The agency's denominators over ours: by cohort where it has them, which it doesn't at 85+, else overall."""
    agency, ours = counted.agency_exposure, counted.matching_exposure
    overall = ratio(agency.sum(axis=(1, 2), keepdims=True), ours.sum(axis=(1, 2), keepdims=True))
    return ratio(agency, ours, overall)


def _whole_state_factor(counted: Tally, coverage: Cohorts, denominators: Denominators) -> Cohorts:
    """What makes the project's counties the size of their state. A state's events over a part of it are too high."""
    history, base_year = denominators.history, denominators.window[-1]
    held = ratio(counted.matching_exposure.sum(axis=(1, 2)), counted.agency_exposure.sum(axis=(1, 2)))
    aside = sum_by_state(history.at(base_year) - denominators.of_counties(base_year), history.counties, history.states)
    size = sum_by_state(history.at(base_year), history.counties, history.states)
    kept = ratio(size - aside, size, 1)
    # The agency's denominators include dormitory residents, so they count toward holding the state.
    at_risk = counted.matching_exposure > 0
    held = held / ratio(((size - aside) * at_risk).sum(axis=(1, 2)), (size * at_risk).sum(axis=(1, 2)), 1)
    coverage = coverage * kept
    if denominators.components is not None:
        totals = denominators.components
        nearest = totals.loc[(totals["year"] - base_year).abs().sort_values(kind="stable").index]
        stated = nearest.drop_duplicates("geoid").set_index("geoid")["population"].reindex(history.states).to_numpy()
        by_components = ratio(size.sum(axis=(1, 2)), stated)
        coverage = np.where(np.isnan(held)[:, None, None], ratio(1, by_components)[:, None, None], coverage)
        held = np.where(np.isnan(held), by_components, held)
    return np.where((held < _WHOLE_STATE)[:, None, None], coverage, 1.0)


def _scale_to_components(
    borrowed: Cohorts, event: Event, denominators: Denominators, people: Callable[[float], Cohorts]
) -> pd.DataFrame:
    """Each county's yearly events: those that the borrowed schedule implies, and those that `components` has.

    The whole schedule is compared, so that no withheld count is recovered by subtraction.
    """
    counties = pd.Index(denominators.history.counties)
    if denominators.components is None:
        return pd.DataFrame(np.nan, counties, ["before", "after", "distance"])
    rows = denominators.components.rename(columns={event.name: "after"})
    rows = rows[rows["geoid"].isin(counties) & rows["after"].notna()]
    rows = rows.assign(distance=[years_apart(year, year, denominators.window) for year in rows["year"]])
    nearest = rows.groupby("geoid")["distance"].transform("min")
    rows = rows[(rows["distance"] == 0) | ((nearest > 0) & (rows["distance"] < nearest + STEP))]
    implied = {year: (borrowed * people(year)).sum(axis=(1, 2)) for year in rows["year"].unique()}
    at = counties.get_indexer(rows["geoid"])
    rows["before"] = [implied[year][county] for year, county in zip(rows["year"], at, strict=True)]
    means = rows.groupby("geoid")[["before", "after", "distance"]].mean().astype(float)
    # A tiny county can go years without a death, which must not make it immortal.
    return means[(means["before"] > 0) & (means["after"] > 0)].reindex(counties)


def _record_tally(
    counted: Tally, places: Sequence[str], used: Cohorts, event: Event, window: range, ledger: Ledger
) -> None:
    used = used & (counted.exposure > 0)
    shown_rate = ratio(counted.events - counted.estimated, counted.exposure)
    record_cohorts(ledger, Kind.WITHHELD_ESTIMATED, places, used & (counted.estimated > 0), shown_rate, counted.rate)
    record_schedules(ledger, Kind.GROUP_SPLIT, places, used & counted.split, event.at_risk, counted.rate)
    inside = sum((counted.covered[year] for year in window if year in counted.covered), np.zeros(used.shape))
    fewest = np.where(used & (inside > 0), inside, len(window)).min(axis=(1, 2))
    short = fewest < len(window)
    ledger.record(Kind.PARTIAL_WINDOW, np.asarray(places)[short], event.name, len(window), fewest[short])
    ledger.record(Kind.OUTSIDE_WINDOW, np.asarray(places)[(used & (inside == 0)).any(axis=(1, 2))], event.name)
