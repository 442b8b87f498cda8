"""Birth and death rates at the launch: the county's own or a standard schedule, at the level of the latest year."""

from dataclasses import replace

import numpy as np
import pandas as pd

from countycast.core.cohorts import FEMALE, SHAPE, Cohorts, ratio, record_cohorts, state_sums, to_frame
from countycast.core.engine import VitalRates
from countycast.core.ledger import Kind, Ledger
from countycast.rates import vital_rates
from countycast.rates.calibrated.constants import STANDARD_YEAR, Constants
from countycast.rates.calibrated.pandemic import without_pandemic
from countycast.rates.denominators import Denominators
from countycast.rates.exposure import Event
from countycast.rates.history import near_enough, record_borrowing_states, years_apart
from countycast.rates.life_table import life_table_survival, newborn_survival
from countycast.rates.schedules import Schedules

_FEW_EVENTS = 20  # a county with this many is halfway between its own level and its state's
_LEAST_OPEN_RATE = 0.08  # 12.5 more years at 85. Where the frail move away, the rate seen would keep people past 100.
_STEADY_YEAR = 400  # events; and a state with this many in a year, halfway between that year and its five


def standard_vital_rates(constants: Constants) -> VitalRates:
    """For one place."""
    deaths, births = np.array([constants.death_rate]), _standard_births(constants)[None]
    newborn, share = (vital_rates.at_age_zero(values) for values in (newborn_survival(deaths), np.full((1, 2), 0.5)))
    return VitalRates(life_table_survival(deaths), newborn, vital_rates.operational_fertility(births), share, births)


def survival_rates(
    deaths: pd.DataFrame | None, denominators: Denominators, constants: Constants, ledger: Ledger
) -> pd.DataFrame:
    if denominators.components is not None:
        usual = without_pandemic(denominators.components, "components", denominators.window, ledger)
        denominators = replace(denominators, components=usual)
    if deaths is None:
        since = (1 - np.array(constants.mortality_improvement)) ** (denominators.window[-1] - STANDARD_YEAR)
        found = _standard(since * constants.death_rate, vital_rates.DEATHS, 1, "standard", denominators, ledger)
    else:
        usual = without_pandemic(deaths, "deaths", denominators.window, ledger)
        found = vital_rates.death_schedules(usual, denominators, ledger)
        found = _at_latest_level(found, vital_rates.DEATHS, denominators, ledger)
    floored = found.rate.copy()
    floored[..., -1] = floored[..., -1].clip(_LEAST_OPEN_RATE)
    record_cohorts(
        ledger, Kind.OPEN_AGE_FLOORED, denominators.history.counties, floored > found.rate, found.rate, floored
    )
    found = replace(found, rate=floored)
    columns = {
        "death_rate": found.rate,
        "survival": life_table_survival(found.rate),
        "newborn_survival": vital_rates.at_age_zero(newborn_survival(found.rate)),
        "survival_source": found.source,
    }
    return to_frame(columns, geoid=denominators.history.counties)


def fertility_rates(
    births: pd.DataFrame | None, denominators: Denominators, constants: Constants, ledger: Ledger
) -> pd.DataFrame:
    if births is not None:
        found = vital_rates.birth_schedules(births, denominators, ledger)
        found = _at_latest_level(found, vital_rates.BIRTHS, denominators, ledger)
        return vital_rates.fertility_table(found, denominators, ledger)
    # Without `components`, the children under five tell how fertile a county is. Otherwise they'd pass as migrants.
    standard, history, window = _standard_births(constants), denominators.history, denominators.window
    born = sum((standard * history.at(year)).sum(axis=(1, 2)) for year in window)
    expected = born * newborn_survival(np.array(constants.death_rate)).mean()
    factor = (history.at(window[-1])[..., 0].sum(axis=1) + _FEW_EVENTS) / (expected + _FEW_EVENTS)
    found = _standard(standard, vital_rates.BIRTHS, factor, "standard, scaled to children", denominators, ledger)
    return vital_rates.fertility_table(found, denominators, ledger)


def _standard_births(constants: Constants) -> Cohorts:
    standard = np.zeros(SHAPE)
    standard[FEMALE] = constants.birth_rate
    return standard


def _standard(
    schedule: Cohorts, event: Event, otherwise: Cohorts | float, named: str, denominators: Denominators, ledger: Ledger
) -> Schedules:
    counties = denominators.history.counties
    rate = np.broadcast_to(schedule, (len(counties), *SHAPE))
    level = _latest_level(rate, event, denominators, ledger)
    known = ~np.isnan(level)
    factor = np.where(known, level, otherwise)
    if denominators.components is not None:
        record_borrowing_states(~known, f"{event.name} in components", counties, ledger)
    ledger.record(Kind.STANDARD_SCHEDULE, counties, event.name, 1, factor)
    source = np.broadcast_to(np.where(known, "standard, scaled", named).astype(object)[:, None, None], rate.shape)
    return Schedules(np.minimum(rate * factor[:, None, None], 1), source)


def _at_latest_level(found: Schedules, event: Event, denominators: Denominators, ledger: Ledger) -> Schedules:
    level = _latest_level(found.rate, event, denominators, ledger)
    known, before = ~np.isnan(level), (found.rate * denominators.history.at(denominators.window[-1])).sum(axis=(1, 2))
    counties = np.asarray(denominators.history.counties)[known]
    ledger.record(Kind.SCALED_TO_LATEST, counties, event.name, before[known], (before * level)[known])
    return Schedules(np.minimum(found.rate * np.where(known, level, 1)[:, None, None], 1), found.source)


def _latest_level(rate: Cohorts, event: Event, denominators: Denominators, ledger: Ledger) -> Cohorts:
    """What scales each schedule to `components`, or NaN: its state's latest year, times its own standing over five."""
    history, counties, rows = denominators.history, denominators.history.counties, denominators.components
    if rows is not None:
        rows = rows[rows["geoid"].isin(counties) & rows[event.name].notna()]
    if rows is None or rows.empty:
        return np.full(len(counties), np.nan)
    found = rows.pivot(index="geoid", columns="year", values=event.name).reindex(counties)
    distance = np.array([years_apart(year, year, denominators.window) for year in found])
    if distance.min() > 0:
        ledger.record(Kind.OUTSIDE_WINDOW, cell="components")
    found = found.loc[:, near_enough(distance, distance.min())]
    seen, observed = found.notna().to_numpy(), found.fillna(0).to_numpy()
    implied = seen * np.stack([(rate * history.at(year - 0.5)).sum(axis=(1, 2)) for year in found], axis=1)

    of_state, due = state_sums(observed, counties), state_sums(implied, counties)
    pooled = ratio(of_state.sum(axis=1), due.sum(axis=1))
    latest = pooled * (of_state[:, -1] + _STEADY_YEAR) / (pooled * due[:, -1] + _STEADY_YEAR)
    standing = (observed.sum(axis=1) + _FEW_EVENTS) / ((implied * ratio(of_state, due, 0)).sum(axis=1) + _FEW_EVENTS)
    # A tiny county can go years without a death, which must not make it immortal.
    return np.where(seen.any(axis=1) & (pooled > 0), latest * standing, np.nan)
