"""Operational survival and fertility: yearly rates turned into those of a five-year step."""

import numpy as np
import pandas as pd

from countycast.core.cohorts import (
    FEMALE,
    SHAPE,
    Cohorts,
    ages,
    next_age_group,
    ratio,
    state_of,
    sum_by_state,
    to_frame,
)
from countycast.core.declaration import STEP
from countycast.core.ledger import Kind, Ledger
from countycast.core.thousands import require_real_events
from countycast.rates.denominators import Denominators
from countycast.rates.exposure import Event
from countycast.rates.schedules import Schedules, estimate_schedules

_SEX_SHARE_YEARS = 10


def _women(first: int, last: int) -> Cohorts:
    marked = np.zeros(SHAPE, bool)
    marked[FEMALE, ages(first, last)] = True
    return marked


DEATHS = Event("deaths", np.ones(SHAPE, bool), mid_period=True)
BIRTHS = Event("births", _women(10, 54), mid_period=False)


def operational_survival(death_rate: Cohorts) -> Cohorts:
    """Chance of living five more years: half spent in this age group, half in the next."""
    five_year = (1 - death_rate) ** STEP
    return np.sqrt(five_year * next_age_group(five_year))


def operational_fertility(birth_rate: Cohorts) -> Cohorts:
    """Births to a woman in five years: half spent in this age group, half in the next."""
    return STEP * (birth_rate + next_age_group(birth_rate)) / 2


def at_age_zero(values: Cohorts) -> Cohorts:
    cohorts = np.zeros((len(values), *SHAPE))
    cohorts[..., 0] = values
    return cohorts


def death_schedules(deaths: pd.DataFrame, denominators: Denominators, ledger: Ledger) -> Schedules:
    require_real_events("deaths", deaths, denominators.residents)
    return estimate_schedules(deaths, DEATHS, DEATHS.at_risk, denominators, ledger)


def birth_schedules(births: pd.DataFrame, denominators: Denominators, ledger: Ledger) -> Schedules:
    require_real_events("births", births, denominators.residents)
    return estimate_schedules(births.assign(sex="female"), BIRTHS, _women(15, 44), denominators, ledger)


def survival_rates(deaths: pd.DataFrame, denominators: Denominators, ledger: Ledger) -> pd.DataFrame:
    found = death_schedules(deaths, denominators, ledger)
    columns = {
        "death_rate": found.rate,
        "survival": operational_survival(found.rate),
        "newborn_survival": at_age_zero((1 - found.rate[..., 0]) ** (STEP / 2)),
        "survival_source": found.source,
    }
    return to_frame(columns, geoid=denominators.history.counties)


def fertility_rates(births: pd.DataFrame, denominators: Denominators, ledger: Ledger) -> pd.DataFrame:
    return fertility_table(birth_schedules(births, denominators, ledger), denominators, ledger)


def fertility_table(found: Schedules, denominators: Denominators, ledger: Ledger) -> pd.DataFrame:
    columns = {
        "birth_rate": found.rate,
        "fertility": operational_fertility(found.rate),
        "birth_share": at_age_zero(_birth_shares(denominators, ledger)),
        "fertility_source": found.source,
    }
    return to_frame(columns, geoid=denominators.history.counties)


def _birth_shares(denominators: Denominators, ledger: Ledger) -> Cohorts:
    """Each sex's mean share of the children under five, over up to ten years."""
    history, base_year = denominators.history, denominators.window[-1]
    recent = (history.years > base_year - _SEX_SHARE_YEARS) & (history.years <= base_year)
    children = np.nan_to_num(history.people[..., 0][:, recent])

    def mean_share(counts: Cohorts, otherwise: Cohorts) -> Cohorts:
        both = counts.sum(axis=2, keepdims=True)
        return ratio(ratio(counts, both, 0).sum(axis=1), (both > 0).sum(axis=1), otherwise)

    nation = denominators.nation[:, 0] / denominators.nation[:, 0].sum()
    states = mean_share(sum_by_state(children, history.counties, history.states), nation)
    childless = children.sum(axis=(1, 2)) == 0
    ledger.record(Kind.SEX_SHARE_BORROWED, np.asarray(history.counties)[childless], "births")
    return mean_share(children, states[state_of(history.counties, history.states)])
