"""Warnings that projected births, deaths or migration break with the place's past."""

import numpy as np
import pandas as pd

from countycast.core.declaration import STEP
from expectations.checking.places import PLACE_YEAR
from expectations.checking.suite import Scope, Validation, suite
from expectations.counties.levels import SIGMAS, Range, Room, Wording, with_sums, within_ranges
from expectations.counties.observed import PANDEMIC, observed_rates

_MIGRATION = Room(0.001, 0.004, 0.008)  # a year, per resident
_EVENTS = Room(0.07, 0.12, 0.25)  # as a share of births or deaths
_MOVES = 0.12  # into and out of a county in a year, per resident
_AGEING = 0.015  # the most that a crude death rate usually gains in a year
_PANDEMIC_EXCESS = 1.2  # the nation's deaths in those years, to the usual
_RECENT = 3  # years
_SET_MIGRATION = (
    'Check any control or assumptions. With method = "calibrated", county_net_migration sets a county\'s own.'
)
_LASTING = Wording(
    "net migrants a year are within what the place has seen",
    "{have} yearly net migration beyond any five years of {their} past",
    _SET_MIGRATION,
)
_LAUNCHING = Wording(
    "net migrants a year carry on from the latest years",
    "start{s} with yearly net migration unlike {their} latest years'",
    _SET_MIGRATION,
)


def _yearly(county_components: pd.DataFrame) -> pd.DataFrame:
    """By place and step. Migration is all change but births and deaths, so it includes scaling to a control."""
    columns = ["start", "births", "deaths", "population"]
    sums = with_sums(county_components.groupby(PLACE_YEAR)[columns].sum())
    net = sums["population"] - sums["start"] - sums["births"] + sums["deaths"]
    flows = sums[["births", "deaths"]].assign(net_migration=net) / STEP
    return flows.assign(start=sums["start"], people=(sums["start"] + sums["population"]) / 2)


def _migration_range(wording: Wording, steps: pd.DataFrame, least: pd.Series, most: pd.Series) -> Range:
    """Around the lowest and highest rate for each row of `steps`."""
    people = steps["people"]
    room = _MIGRATION.of(people) * people + SIGMAS * np.sqrt(_MOVES * people / STEP)
    return Range(wording, steps["net_migration"], least * people - room, most * people + room)


def _five_year_means(rates: pd.Series) -> pd.DataFrame:
    """By year and place; one of the five may be missing. The mean of all years serves a short history."""
    by_year = rates.unstack("geoid").sort_index()
    means = by_year.rolling(STEP, min_periods=STEP - 1).mean()[STEP - 1 :]
    return pd.concat([means, by_year.mean().to_frame().T])


@suite(severity="warning")
def plausible_migration(
    county_components: pd.DataFrame, county_history: pd.DataFrame, scope: Scope, components: pd.DataFrame | None = None
) -> Validation:
    """Each step's net migration rate lies among the place's five-year rates of the last twenty years, or nearer 0."""
    seen, steps = observed_rates(county_history, components, scope.years[0]), _yearly(county_components)
    usual, actual = _five_year_means(seen["usual_migration"]), _five_year_means(seen["net_migration"])
    rates = pd.DataFrame({"least": usual.min(), "most": usual.max(), "surging": actual.max()})
    rates = rates.reindex(steps.index, level="geoid")
    # The surge may run on into the first step, but not for decades.
    most = rates["most"].mask(steps.index.isin([scope.steps[1]], "year"), rates["surging"]).clip(lower=0)
    least = rates["least"].clip(upper=0)
    found = _migration_range(_LASTING, steps, least, most)
    return within_ranges(steps["people"], {"net_migrants": found})


def _latest(rates: pd.Series) -> pd.DataFrame:
    """Each place's mean `rate` in its latest years, their mean `year` and their number."""
    rows = rates.dropna().sort_index().rename("rate").reset_index().groupby("geoid").tail(_RECENT)
    return rows.groupby("geoid").agg(rate=("rate", "mean"), year=("year", "mean"), years=("year", "size"))


def _event_range(name: str, first: pd.DataFrame, seen: pd.DataFrame, down: pd.Series, up: pd.Series) -> Range:
    """Around the recent rate, on the people at either the start or the middle of the step."""
    fewest, most = (seen["rate"] * first[["start", "people"]].agg(end, axis=1) for end in ("min", "max"))
    chance = SIGMAS * np.sqrt(np.maximum(most, first[name]) / seen["years"])
    room = _EVENTS.of(first["people"])
    low, high = fewest * (1 - room) * down - chance, most * (1 + room) * up + chance
    wording = Wording(
        f"{name} a year carry on from the latest years",
        f"start{{s}} with a jump in yearly {name}",
        f'Check any assumptions, and that the files of {name} are recent. Only "calibrated" starts from components.',
    )
    return Range(wording, first[name], low.clip(lower=0), high)


def _births(first: pd.DataFrame, recent: pd.DataFrame) -> Range:
    counted = _latest(recent["births"])
    seen = counted.combine_first(_latest(recent["implied_births"])).reindex(first.index)
    # Children under five are older news than births, and some have moved.
    rough = _EVENTS.of(first["people"]).mask(first.index.isin(counted.index), 0)
    return _event_range("births", first, seen, 1 - rough, 1 + rough)


def usual_deaths(seen: pd.DataFrame) -> pd.DataFrame:
    """Each place's latest death rate outside the pandemic."""
    return _latest(seen["deaths"].mask(seen.index.isin(PANDEMIC, "year")))


def _deaths(first: pd.DataFrame, recent: pd.DataFrame, middle: float) -> Range:
    """Pandemic years serve only a place with no others, whose deaths may then fall back."""
    usual = usual_deaths(recent)
    seen = usual.combine_first(_latest(recent["deaths"])).reindex(first.index)
    down = pd.Series(np.where(first.index.isin(usual.index), 1, 1 / _PANDEMIC_EXCESS), first.index)
    return _event_range("deaths", first, seen, down, 1 + _AGEING * (middle - seen["year"]))


@suite(severity="warning")
def plausible_launch(
    county_components: pd.DataFrame, county_history: pd.DataFrame, scope: Scope, components: pd.DataFrame | None = None
) -> Validation:
    """The first step's births, deaths and net migration carry on from the last five years, or return to normal."""
    base, end = scope.steps[:2]
    seen = observed_rates(county_history, components, base)
    recent = seen[seen.index.get_level_values("year") > base - STEP]
    first = _yearly(county_components[county_components["year"] == end]).droplevel("year")

    moves = ["usual_migration", "net_migration"]
    rates = pd.concat([recent[moves].droplevel("year"), seen[moves].groupby("geoid").mean()]).groupby("geoid")
    least, most = rates["usual_migration"].min(), rates["net_migration"].max()
    # A boom or a bust may be half over within the step.
    least, most = np.minimum(least, least / 2), np.maximum(most, most / 2)
    ranges = {
        "births": _births(first, recent),
        "deaths": _deaths(first, recent, (base + 1 + end) / 2),
        "net_migrants": _migration_range(_LAUNCHING, first, least, most),
    }
    return within_ranges(first["people"], ranges)
