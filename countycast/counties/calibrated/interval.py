"""The 80% interval around a county's total."""

import numpy as np
import pandas as pd

from countycast.core.cohorts import Cohorts
from countycast.core.ledger import Ledger
from countycast.rates.calibrated.constants import Constants

LONGEST_TESTED = 15  # years


def half_width(size: Cohorts, horizon: Cohorts, constants: Constants) -> Cohorts:
    width = np.interp(np.log(np.maximum(size, 1)), np.log(constants.sizes), constants.widths)
    return width * (horizon / 10) ** constants.widening


def with_interval(totals: pd.DataFrame, constants: Constants, ledger: Ledger) -> pd.DataFrame:
    ledger.describe("Four in five past forecasts for counties of the same size fell inside the 80% interval.")
    base_year = totals["year"].min()
    size = totals["geoid"].map(totals[totals["year"] == base_year].set_index("geoid")["population"])
    horizon = (totals["year"] - base_year).to_numpy()
    spread = np.exp(half_width(size.to_numpy(), horizon, constants))
    people = totals["population"]
    return totals.assign(low=people / spread, high=people * spread, interval_extrapolated=horizon > LONGEST_TESTED)
