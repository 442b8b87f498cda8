"""The people at risk, and how much of each state they are."""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from countycast.methods.cohorts import (
    Cohorts,
    ratio,
    sum_by_state,
)
from countycast.methods.history import History
from countycast.methods.tally import Tally

_WHOLE_STATE = 0.98  # estimate vintages differ by less than this allows


@dataclass(frozen=True)
class Denominators:
    history: History
    nation: Cohorts  # only its age structure is used, for states outside the project
    window: range
    components: pd.DataFrame | None = None
    set_aside: Cohorts | float = 0.0  # dormitory residents

    def of_counties(self, year: float) -> Cohorts:
        return np.maximum(self.history.at(year) - self.set_aside, 0)


def agency_coverage(counted: Tally) -> Cohorts:
    """The agency's denominators over ours: by cohort where it has them, which it doesn't at 85+, else overall."""
    agency, ours = counted.agency_exposure, counted.matching_exposure
    overall = ratio(agency.sum(axis=(1, 2), keepdims=True), ours.sum(axis=(1, 2), keepdims=True))
    return ratio(agency, ours, overall)


def whole_state_factor(counted: Tally, coverage: Cohorts, denominators: Denominators) -> Cohorts:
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
