"""The births, deaths and net migration that each place has seen."""

import numpy as np
import pandas as pd

from countycast.core.cohorts import to_array
from countycast.core.declaration import STEP
from countycast.rates.calibrated.fitted import FITTED
from expectations.checking.suite import Evidence
from expectations.counties.levels import with_sums

MEMORY = 20  # years
PANDEMIC = (2020, 2021, 2022)
SURGE = (2022, 2023, 2024)
_USUAL_SHARE = 1 / 3  # of the surge's immigration: 0.94 million a year in 2011-18, and 2.79 million in 2024
_SURGE_RATE = 0.005  # per resident, the excess where immigration is not given apart
_PLACE_YEAR = ["geoid", "year"]
_FLOWS = ["births", "deaths", "net_migration", "international_migration"]


def history_totals(history: pd.DataFrame) -> pd.DataFrame:
    """Each year's people, and the births and deaths that their ages imply. Evidence is in this form already."""
    if "age" not in history:
        return history
    series = history.groupby(_PLACE_YEAR)["series"].first()
    axes = {name: series.index.unique(name).sort_values() for name in _PLACE_YEAR}
    people = to_array(history, "population", **axes)
    sums = {
        "population": people.sum(axis=(2, 3)),
        "births": people[..., 0].sum(axis=2) / STEP,
        "deaths": (people * np.array(FITTED.death_rate)).sum(axis=(2, 3)),
    }
    index = pd.MultiIndex.from_product(list(axes.values()), names=_PLACE_YEAR)
    totals = pd.DataFrame({name: values.ravel().round() for name, values in sums.items()}, index)
    return totals.reindex(series.index).assign(series=series).reset_index()


def county_flows(components: pd.DataFrame) -> pd.DataFrame:
    return components.loc[components["geoid"].str.len() == 5, [*_PLACE_YEAR, "population", *_FLOWS]]


def _from_history(history: pd.DataFrame) -> pd.DataFrame:
    """Migration is the growth that births and deaths leave over. A change of series is no growth."""
    now = history_totals(history).astype({"series": float}).fillna({"series": -1}).set_index(_PLACE_YEAR).sort_index()
    dated = now.assign(at=now.index.get_level_values("year"))
    before = dated.groupby("geoid").shift()
    growth = (now["population"] - before["population"]) / (dated["at"] - before["at"])
    # Where each year has a file of its own, the files say nothing about series.
    long_series = now.groupby(["geoid", "series"])["population"].transform("size") > 1
    growth = growth.mask(long_series & (now["series"] != before["series"]))
    return now[["population", "births"]].assign(net_migration=growth - now["births"] + now["deaths"])


def observed_rates(history: pd.DataFrame, components: pd.DataFrame | None, base_year: int) -> pd.DataFrame:
    """Yearly rates per resident, by geoid and year, for counties and their sums.

    `births` and `deaths` are counted ones, and `implied_births` are a fifth of the children under five.
    `usual_migration` is `net_migration` without the immigration surge.
    """
    seen = _from_history(history).rename(columns={"births": "implied_births"})
    if components is not None:
        counted = county_flows(components).set_index(_PLACE_YEAR).astype(float)
        seen = counted[counted.index.isin(seen.index.unique("geoid"), "geoid")].combine_first(seen)
    years = seen.index.get_level_values("year")
    seen = seen[(years > base_year - MEMORY) & (years <= base_year)]
    seen = seen.reindex(columns=["population", "implied_births", *_FLOWS])
    people, abroad = seen.pop("population"), seen.pop("international_migration")
    excess = (abroad.clip(lower=0) * (1 - _USUAL_SHARE)).fillna(people * _SURGE_RATE)
    seen["usual_migration"] = seen["net_migration"] - excess.where(seen.index.isin(SURGE, "year"), 0)
    # A sum's rate is that of the counties that have the figure.
    exposed = with_sums(seen.notna().mul(people, axis=0))
    return with_sums(seen) / exposed.where(exposed > 0)


EVIDENCE: Evidence = {"county_history": history_totals, "components": county_flows}
