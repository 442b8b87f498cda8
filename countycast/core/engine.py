"""The cohort-component engine, vectorised over counties."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, fields, replace

import numpy as np
import pandas as pd

from countycast.core.cohorts import (
    LABELS,
    Cohorts,
    grow_older,
    ratio,
    to_array,
    to_frame,
)
from countycast.core.declaration import STEP
from countycast.core.errors import InputError, some

Change = dict[str, Cohorts]  # the columns of `county_components`
Moves = Callable[[Cohorts], tuple[Cohorts, Cohorts]]  # from survivors to in-migrants and out-migrants


@dataclass(frozen=True)
class VitalRates:
    """By age at the start of a step; the fields are columns of `county_rates`."""

    survival: Cohorts
    newborn_survival: Cohorts
    fertility: Cohorts
    birth_share: Cohorts
    birth_rate: Cohorts | None = None  # yearly. With it, births come from all women at mid-step, held ones included.

    @classmethod
    def of(cls, county_rates: pd.DataFrame, counties: Sequence[str]) -> "VitalRates":
        rates = cls(*(to_array(county_rates, field.name, geoid=counties) for field in fields(cls)[:4]))
        if len(gaps := np.argwhere(np.isnan(rates.survival))):
            cohorts = some(f"{counties[county]} {LABELS[sex, age]}" for county, sex, age in gaps)
            raise InputError(f"county_rates lacks {cohorts}. Give every cohort of every county.")
        return rates

    @classmethod
    def at_mid_step(cls, county_rates: pd.DataFrame, counties: Sequence[str]) -> "VitalRates":
        """Given rates may lack the yearly ones, which the five-year ones then stand in for."""
        rates, yearly = cls.of(county_rates, counties), to_array(county_rates, "birth_rate", geoid=counties)
        implied = (rates.fertility + grow_older(rates.fertility)) / (2 * STEP)
        return replace(rates, birth_rate=np.where(np.isnan(yearly), implied, yearly))

    def times(self, fertility: float = 1.0, hazard: Cohorts | float = 1.0) -> "VitalRates":
        birth_rate = None if self.birth_rate is None else self.birth_rate * fertility
        survival, newborn = self.survival**hazard, self.newborn_survival**hazard
        return VitalRates(survival, newborn, self.fertility * fertility, self.birth_share, birth_rate)


def gross_moves(in_rate: Cohorts, out_rate: Cohorts, nation: Cohorts) -> Moves:
    """Arrivals from the rest of the nation, whose cohorts at the step's end are `nation`, and departures."""
    return lambda survived: ((nation - survived) * in_rate, survived * out_rate)


def net_moves(remaining: Callable[[Cohorts], Cohorts], turnover: Cohorts | float) -> Moves:
    """The net flow that leaves `remaining`, and the share `turnover` who leave and are replaced."""

    def moves(survived: Cohorts) -> tuple[Cohorts, Cohorts]:
        after = remaining(survived)
        stayers = np.minimum(survived, after) * (1 - turnover)
        return after - stayers, survived - stayers

    return moves


def no_moves(survived: Cohorts) -> tuple[Cohorts, Cohorts]:
    return np.zeros_like(survived), np.zeros_like(survived)


def step(
    people: Cohorts,
    college: Cohorts,
    next_college: Cohorts,
    rates: VitalRates,
    moves: Moves,
    newborn_migration: Cohorts | float = 0.0,
) -> Change:
    """Five years of change, by age at the end."""
    residents = people - college
    survived = residents * rates.survival
    deaths = residents - survived
    in_migrants, out_migrants = moves(survived)
    remaining = survived - out_migrants + in_migrants

    older = grow_older(remaining) + next_college
    if rates.birth_rate is None:
        babies = rates.fertility * (remaining + deaths / 2)
    else:
        babies = STEP * rates.birth_rate * (people + older) / 2
    births = babies.sum(axis=(1, 2), keepdims=True) * rates.birth_share
    newborns = births * rates.newborn_survival
    moved = newborns * newborn_migration
    return {
        "start": grow_older(people),
        "births": births,
        "deaths": grow_older(deaths) + (births - newborns),
        "in_migrants": grow_older(in_migrants) + np.maximum(moved, 0),
        "out_migrants": grow_older(out_migrants) + np.maximum(-moved, 0),
        "other": next_college - grow_older(college),
        "population": older + newborns + moved,
    }


def components_table(steps: Sequence[Change], counties: Sequence[str], years: Sequence[int]) -> pd.DataFrame:
    columns = {name: np.stack([change[name] for change in steps], axis=1) for name in steps[0]}
    return to_frame(columns, geoid=counties, year=years[1:])


def natural_increase(people: Cohorts, held: Cohorts, rates: VitalRates) -> Cohorts:
    """Births less deaths a year per person, in a step in which nobody moves."""
    closed = step(people, held, held, rates, no_moves)
    return ratio((closed["births"] - closed["deaths"]).sum(axis=(1, 2)), STEP * people.sum(axis=(1, 2)), 0)
