"""Each county's yearly birth or death rates: its own, else its state's, else the nation's."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import cache

import numpy as np
import pandas as pd

from countycast.core.cohorts import Cohorts, ratio, record_cohorts, record_schedules, sum_by_state
from countycast.core.declaration import fills_groups
from countycast.core.ledger import Kind, Ledger
from countycast.rates.denominators import Denominators
from countycast.rates.exposure import Event, Occurrences, count_events, refuse_impossible
from countycast.rates.history import (
    near_enough,
    on_base_year_lines,
    record_borrowing_states,
    record_other_counties,
    years_apart,
)
from countycast.rates.larger_areas import larger_areas


@dataclass(frozen=True)
class Schedules:
    rate: Cohorts
    source: Cohorts


def estimate_schedules(
    rows: pd.DataFrame, event: Event, required: Cohorts, denominators: Denominators, ledger: Ledger
) -> Schedules:
    """`required` marks the cohorts that must have a rate; any other without one gets 0."""
    counties, window = denominators.history.counties, denominators.window
    record_other_counties(rows, event.name, counties, ledger)
    rows = rows[fills_groups(rows)]
    people = cache(denominators.of_counties)

    borrowed, borrowed_source, state = larger_areas(rows, event, required, denominators, people, ledger)
    factor = scale_to_components(borrowed, event, denominators, people)
    scaled = factor["after"].notna().to_numpy()[:, None, None]
    borrowed = borrowed * (factor["after"] / factor["before"]).fillna(1).to_numpy()[:, None, None]
    local = rows[rows["geoid"].isin(counties)]
    local = on_base_year_lines(local, local["year"] - local["years"] + 1, event.name, window[-1], ledger)
    county = count_events(_zeros_as_withheld(local, event, ledger), event, counties, people, window, borrowed)

    impossible = county.rate >= 1
    refuse_impossible(county, event, "county", counties, "Check `years` for pooled counts, and population.")
    usable = (county.exposure > 0) & ~impossible
    own = usable & county.shown
    # Scaling by a tiny county's handful of events can overshoot what is possible.
    rate = np.where(usable, county.rate, np.minimum(borrowed, 1))
    source = np.where(own, "county", borrowed_source + np.where(scaled & (borrowed_source != "none"), ", scaled", ""))

    record_cohorts(ledger, Kind.IMPOSSIBLE_RATE, counties, impossible, county.rate, rate)
    for kind, level in ((Kind.STATE_RATE, "state"), (Kind.NATION_RATE, "nation")):
        record_schedules(ledger, kind, counties, ~own & (borrowed_source == level), event.at_risk, rate)
    national = ~own & (borrowed_source == "nation") & required
    record_borrowing_states(national.sum(axis=(1, 2)) > required.sum() / 4, event.name, counties, ledger)
    used = factor[(scaled & ~own & event.at_risk).any(axis=(1, 2))]
    ledger.record(Kind.SCALED_TO_COMPONENTS, used.index, event.name, used["before"], used["after"])
    ledger.record(Kind.OUTSIDE_WINDOW, used.index[used["distance"] > 0], "components")
    states = denominators.history.states
    lent = sum_by_state(~own & (borrowed_source == "state"), counties, states) > 0
    _record_counts(county, counties, own, event, window, ledger)
    _record_counts(state, states, lent, event, window, ledger)
    if event.at_risk.all() and rows["sex"].isna().all():
        ledger.record(Kind.SEXES_POOLED)
    denominators.history.record_gaps(county.years_needed | state.years_needed, ledger)
    return Schedules(rate, source)


def _zeros_as_withheld(rows: pd.DataFrame, event: Event, ledger: Ledger) -> pd.DataFrame:
    """Where 1 to 9 are withheld, the zeros shown are the lucky cells of the same draw, and would make some immortal."""
    zero = (rows[event.name] == 0) & (rows["withheld"] == 0) & (rows["withheld"] > 0).any()
    cells = rows[zero].groupby("geoid").size()
    ledger.record(Kind.ZERO_NOT_USED, cells.index, event.name, cells)
    return rows.assign(**{event.name: rows[event.name].mask(zero)}, withheld=rows["withheld"].mask(zero, 1))


def scale_to_components(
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
    rows = rows[near_enough(rows["distance"], rows.groupby("geoid")["distance"].transform("min"))]
    implied = {year: (borrowed * people(year)).sum(axis=(1, 2)) for year in rows["year"].unique()}
    at = counties.get_indexer(rows["geoid"])
    rows["before"] = [implied[year][county] for year, county in zip(rows["year"], at, strict=True)]
    means = rows.groupby("geoid")[["before", "after", "distance"]].mean().astype(float)
    # A tiny county can go years without a death, which must not make it immortal.
    return means[(means["before"] > 0) & (means["after"] > 0)].reindex(counties)


def _record_counts(
    counted: Occurrences, places: Sequence[str], used: Cohorts, event: Event, window: range, ledger: Ledger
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
