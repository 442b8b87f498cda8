"""The people at risk, and how much of each state they are."""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from countycast.core.cohorts import Cohorts, ratio, sum_by_state
from countycast.core.keys import kept
from countycast.core.thousands import in_thousands, require_like_counties
from countycast.rates.exposure import Occurrences
from countycast.rates.history import History

_WHOLE_STATE = 0.98  # estimate vintages differ by less than this allows


@dataclass(frozen=True)
class Denominators:
    history: History
    nation: Cohorts  # only its age structure is used, for states outside the project
    window: range
    components: pd.DataFrame | None = None
    set_aside: Cohorts | float = 0.0  # dormitory residents
    population: pd.DataFrame | None = None  # the input, whose state rows tell a state's whole size
    nation_is_known: bool = True  # otherwise `nation` is the project's own counties

    def __post_init__(self) -> None:
        counties = self.residents
        if self.components is not None:
            require_like_counties("components", self.components.groupby("geoid")["population"].last(), counties)
        if self.nation_is_known and self.nation.sum() < counties.sum() / 2:
            in_thousands("national_projection", f"its {self.nation.sum():,.0f} people are fewer than the counties'")

    @classmethod
    def without_nation(
        cls, history: History, window: range, components: pd.DataFrame | None, population: pd.DataFrame | None
    ) -> "Denominators":
        own = history.at(window[-1]).sum(axis=0) + 1
        return cls(history, own, window, components, population=population, nation_is_known=False)

    @property
    def residents(self) -> pd.Series:
        """Each county's total in the base year."""
        return pd.Series(self.history.at(self.window[-1]).sum(axis=(1, 2)), self.history.counties)

    def of_counties(self, year: float) -> Cohorts:
        return np.maximum(self.history.at(year) - self.set_aside, 0)


def agency_coverage(counted: Occurrences) -> Cohorts:
    """The agency's denominators over ours: by cohort where it has them, which it doesn't at 85+, else overall."""
    agency, ours = counted.agency_exposure, counted.matching_exposure
    overall = ratio(agency.sum(axis=(1, 2), keepdims=True), ours.sum(axis=(1, 2), keepdims=True))
    return ratio(agency, ours, overall)


def whole_state_factor(counted: Occurrences, denominators: Denominators) -> Cohorts:
    """What makes the project's counties the size of their state. A state's events over a part of it are too high."""
    history, base_year = denominators.history, denominators.window[-1]
    held = ratio(counted.matching_exposure.sum(axis=(1, 2)), counted.agency_exposure.sum(axis=(1, 2)))
    aside = sum_by_state(history.at(base_year) - denominators.of_counties(base_year), history.counties, history.states)
    size = sum_by_state(history.at(base_year), history.counties, history.states)
    kept = ratio(size - aside, size, 1)
    # The agency's denominators include dormitory residents, so they count toward holding the state.
    at_risk = counted.matching_exposure > 0
    held = held / ratio(((size - aside) * at_risk).sum(axis=(1, 2)), (size * at_risk).sum(axis=(1, 2)), 1)
    coverage = agency_coverage(counted) * kept
    by_totals = ratio(size.sum(axis=(1, 2)), _stated_sizes(denominators))
    coverage = np.where(np.isnan(held)[:, None, None], ratio(1, by_totals)[:, None, None], coverage)
    held = np.where(np.isnan(held), by_totals, held)
    return np.where((held < _WHOLE_STATE)[:, None, None], coverage, 1.0)


def _stated_sizes(denominators: Denominators) -> Cohorts:
    """Each state's population nearest the base year, from its own rows in `population` or `components`."""
    states, stated = denominators.history.states, [denominators.components]
    if (rows := denominators.population) is not None:
        rows = kept(rows, rows["geoid"].isin(states))
        # Totals and their parts may both be there.
        splits = rows.groupby(["geoid", "year", rows["sex"].isna(), rows["age"].isna()])["population"].sum()
        stated.insert(0, splits.groupby(["geoid", "year"]).max().reset_index())
    if all(frame is None for frame in stated):
        return np.full(len(states), np.nan)
    nearest = pd.concat(stated).sort_values(
        "year", key=lambda year: (year - denominators.window[-1]).abs(), kind="stable"
    )
    return nearest.drop_duplicates("geoid").set_index("geoid")["population"].reindex(states).to_numpy(float)
