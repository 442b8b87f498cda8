"""The pandemic's deaths, which must not set the death rates of the decades after it."""

from collections.abc import Iterable

import numpy as np
import pandas as pd

from countycast.core.ledger import Kind, Ledger
from countycast.rates.history import near_enough, years_apart

# NCHS's age-adjusted death rates for the US, over 2019's 715.2 per 100,000.
_EXCESS = {2020: 835.4 / 715.2, 2021: 879.7 / 715.2, 2022: 798.8 / 715.2}


def excess(years: Iterable[int], to_july: bool = False) -> float:
    """Deaths in these years, as a multiple of the usual."""
    return float(np.mean([(_EXCESS.get(year, 1) + _EXCESS.get(year - to_july, 1)) / 2 for year in years]))


def without_pandemic(rows: pd.DataFrame, role: str, window: range, ledger: Ledger) -> pd.DataFrame:
    """`deaths`, by calendar year, or `components`, by the year to July."""
    periods = rows[["year"]].assign(years=rows.get("years", 1))
    found = periods.drop_duplicates()
    found["excess"] = [excess(range(end - n + 1, end + 1), role == "components") for end, n in found.to_numpy()]
    found["distance"] = [years_apart(end - n + 1, end, window) for end, n in found[["year", "years"]].to_numpy()]
    periods = periods.merge(found, how="left")
    # Only the years that the rates will use are worth a record.
    nearest = periods["distance"].groupby(rows["geoid"].to_numpy()).transform("min")
    cut = periods[(periods["excess"] > 1) & near_enough(periods["distance"], nearest)].drop_duplicates()
    ledger.record(Kind.PANDEMIC_DEATHS, "", f"{role} to " + cut["year"].astype(str), 1, 1 / cut["excess"])
    return rows.assign(deaths=rows["deaths"] / periods["excess"].to_numpy())
