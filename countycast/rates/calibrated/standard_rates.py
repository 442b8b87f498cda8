"""Birth and death rates for a project without vital statistics: standard schedules, scaled to what it does have."""

from functools import cache

import numpy as np
import pandas as pd

from countycast.core.cohorts import FEMALE, SHAPE, Cohorts
from countycast.core.declaration import STEP
from countycast.core.ledger import Kind, Ledger
from countycast.rates import vital_rates
from countycast.rates.calibrated.constants import Constants
from countycast.rates.denominators import Denominators
from countycast.rates.exposure import Event
from countycast.rates.history import record_borrowing_states
from countycast.rates.schedules import Schedules, scale_to_components

_FEW_CHILDREN = 20  # a county with this many is halfway between its own fertility and the standard


def _scaled(
    standard: Cohorts, event: Event, otherwise: Cohorts | None, denominators: Denominators, ledger: Ledger
) -> Schedules:
    counties = np.asarray(denominators.history.counties)
    rate = np.broadcast_to(standard, (len(counties), *SHAPE))
    totals = scale_to_components(rate, event, denominators, cache(denominators.of_counties))
    known = totals["after"].notna().to_numpy()
    factor = np.where(known, totals["after"] / totals["before"], 1 if otherwise is None else otherwise)
    if denominators.components is not None:
        record_borrowing_states(~known, f"{event.name} in components", denominators.history.counties, ledger)
    ledger.record(Kind.STANDARD_SCHEDULE, counties, event.name, 1, factor)
    ledger.record(Kind.OUTSIDE_WINDOW, counties[(totals["distance"] > 0).to_numpy()], "components")
    source = np.where(known, "standard, scaled", "standard" if otherwise is None else "standard, scaled to children")
    source = np.broadcast_to(source.astype(object)[:, None, None], rate.shape)
    return Schedules(np.minimum(rate * factor[:, None, None], 1), source)


def survival_rates(denominators: Denominators, constants: Constants, ledger: Ledger) -> pd.DataFrame:
    found = _scaled(np.array(constants.death_rate), vital_rates.DEATHS, None, denominators, ledger)
    return vital_rates.survival_table(found, denominators)


def fertility_rates(denominators: Denominators, constants: Constants, ledger: Ledger) -> pd.DataFrame:
    """Without `components`, the children under five tell how fertile a county is. Otherwise they'd pass as migrants."""
    standard = np.zeros(SHAPE)
    standard[FEMALE] = constants.birth_rate
    history, window = denominators.history, denominators.window
    born = sum((standard * history.at(year)).sum(axis=(1, 2)) for year in window)
    expected = born * (1 - np.mean([rates[0] for rates in constants.death_rate])) ** (STEP / 2)
    children = history.at(window[-1])[..., 0].sum(axis=1)
    factor = (children + _FEW_CHILDREN) / (expected + _FEW_CHILDREN)
    found = _scaled(standard, vital_rates.BIRTHS, factor, denominators, ledger)
    return vital_rates.fertility_table(found, denominators, ledger)
