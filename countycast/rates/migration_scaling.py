"""`scale_migration`: the ACS says who moves, and `components` how many a county gains or loses."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass

import numpy as np
import pandas as pd

from countycast.core.cohorts import Cohorts
from countycast.core.declaration import STEP
from countycast.core.errors import InputError
from countycast.core.ledger import Kind, Ledger
from countycast.rates.history import near_enough, on_base_year_lines, rate_window, years_apart

_WIDEST = 20  # the most that a flow is multiplied or divided by
_HALVINGS = 40
_NEAR = 0.5  # people a year


@dataclass(frozen=True)
class Scaling:
    """The target, and what it takes to know the first step's net migration."""

    components: pd.DataFrame
    survival: Cohorts
    next_nation: Cohorts


def observed_net_migration(
    components: pd.DataFrame, counties: Sequence[str], base_year: int, ledger: Ledger
) -> pd.Series:
    """Each county's mean in the five years to the base year, or else in the nearest; NaN where it has none."""
    rows, window = components[components["geoid"].isin(counties)], rate_window(base_year)
    rows = on_base_year_lines(rows, rows["year"], "components", base_year, ledger)
    rows = rows.dropna(subset="net_migration")
    if rows.empty:
        raise InputError(
            "components has no net migration for any of the project's counties, and scale_migration needs it. "
            "Give the Census Bureau's co-est alldata file, or remove scale_migration from [counties]."
        )
    distance = rows["year"].map(lambda year: years_apart(year, year, window))
    rows = rows[near_enough(distance, distance.groupby(rows["geoid"]).transform("min"))]
    inside = rows["year"].isin(window).groupby(rows["geoid"]).sum()
    short = inside[inside.between(1, len(window) - 1)]
    ledger.record(Kind.PARTIAL_WINDOW, short.index, "net_migration", len(window), short)
    ledger.record(Kind.OUTSIDE_WINDOW, inside.index[inside == 0], "net_migration")
    return rows.groupby("geoid")["net_migration"].mean().astype(float).reindex(counties)


def scaling_factors(net_of: Callable[[Cohorts], Cohorts], yearly: pd.Series, ledger: Ledger) -> Cohorts:
    """Each county's f, such that arrivals times f and departures over f give it `yearly` in the first step.

    `net_of` gives that step's net migration for any f. It is not the difference of the flows, since rates are applied
    to survivors and to a nation that changes, so f is found by bisection.
    """

    def a_year(factors: Cohorts) -> Cohorts:
        return net_of(factors[:, None, None]).sum(axis=(1, 2)) / STEP

    target, ones = yearly.to_numpy(), np.ones(len(yearly))
    low, high, known = ones / _WIDEST, ones * _WIDEST, ~np.isnan(target)
    for _ in range(_HALVINGS):
        middle = np.sqrt(low * high)
        short = a_year(middle) < target
        low, high = np.where(short, middle, low), np.where(short, high, middle)
    # Net migration jumps where the population at risk is replaced, and the target can lie inside the jump.
    nearer = np.where(target - a_year(low) < a_year(high) - target, low, high)
    factors = np.where(known, nearer, 1)
    before, after = a_year(ones), a_year(factors)

    ledger.describe("The ACS's arrivals and departures are scaled to each county's estimated net migration.")
    ledger.record(Kind.MIGRATION_SCALED, yearly.index[known], "", before[known], after[known])
    ledger.record(Kind.PLACE_LEFT_OUT, yearly.index[~known], "scale_migration: no net migration in components")
    far = (np.abs(np.log(factors)) > np.log(_WIDEST) - 1e-6) & (np.abs(after - target) > _NEAR)
    ledger.record(Kind.SCALED_FAR, yearly.index[far], "scale_migration: too few movers", target[far], after[far])
    return factors[:, None, None]
