"""The cohort-component engine, vectorised over counties."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, fields

import numpy as np
import pandas as pd

from countycast.core.cohorts import (
    LABELS,
    Cohorts,
    grow_older,
    national_cohorts,
    ratio,
    record_cohorts,
    to_array,
    to_frame,
)
from countycast.core.errors import InputError, some
from countycast.core.ledger import Kind, Ledger, scaling_kind
from countycast.core.thousands import require_same_scale
from countycast.rates.maine_outlooks import Variant

Change = dict[str, Cohorts]  # the columns of `county_components`
Moves = Callable[[Cohorts], tuple[Cohorts, Cohorts]]  # from survivors to in-migrants and out-migrants


@dataclass(frozen=True)
class VitalRates:
    """By age at the start of a step; the fields are columns of `county_rates`."""

    survival: Cohorts
    newborn_survival: Cohorts
    fertility: Cohorts
    birth_share: Cohorts

    @classmethod
    def of(cls, county_rates: pd.DataFrame, counties: Sequence[str]) -> "VitalRates":
        rates = cls(*(to_array(county_rates, field.name, geoid=counties) for field in fields(cls)))
        if len(gaps := np.argwhere(np.isnan(rates.survival))):
            cohorts = some(f"{counties[county]} {LABELS[sex, age]}" for county, sex, age in gaps)
            raise InputError(f"county_rates lacks {cohorts}. Give every cohort of every county.")
        return rates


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

    babies = (rates.fertility * (remaining + deaths / 2)).sum(axis=(1, 2), keepdims=True)
    births = babies * rates.birth_share
    newborns = births * rates.newborn_survival
    moved = newborns * newborn_migration
    return {
        "start": grow_older(people),
        "births": births,
        "deaths": grow_older(deaths) + (births - newborns),
        "in_migrants": grow_older(in_migrants) + np.maximum(moved, 0),
        "out_migrants": grow_older(out_migrants) + np.maximum(-moved, 0),
        "other": next_college - grow_older(college),
        "population": grow_older(remaining) + newborns + moved + next_college,
    }


def components_table(steps: Sequence[Change], counties: Sequence[str], years: Sequence[int]) -> pd.DataFrame:
    columns = {name: np.stack([change[name] for change in steps], axis=1) for name in steps[0]}
    return to_frame(columns, geoid=counties, year=years[1:])


def project_components(
    base: pd.DataFrame,
    county_rates: pd.DataFrame,
    national_projection: pd.DataFrame,
    years: Sequence[int],
    variant: Variant,
    ledger: Ledger,
    controls: pd.DataFrame | None = None,
) -> pd.DataFrame:
    """Every step from the base cohorts. With `controls`, each step is scaled to those county totals."""
    counties = sorted(base["geoid"].unique())
    people = to_array(base, "population", geoid=counties)
    rates = VitalRates.of(county_rates, counties)
    in_rate, out_rate, students = (
        to_array(county_rates, name, geoid=counties) for name in ("in_migration", "out_migration", "college")
    )
    nation = national_cohorts(national_projection, years)

    college, steps = students, []
    for n, year in enumerate(years[1:], 1):
        record_cohorts(ledger, Kind.COLLEGE_CAPPED, counties, college > people, college, people, f"{years[n - 1]} ")
        next_college = students * nation[n] / nation[0] if variant.enrolment else students
        change = step(
            people, np.minimum(college, people), next_college, rates, gross_moves(in_rate, out_rate, nation[n])
        )
        if controls is not None:
            controlled = scale_to_totals(change["population"], controls, counties, year, ledger)
            change["other"] = change["other"] + controlled - change["population"]
            change["population"] = controlled
        people, college = change["population"], next_college
        steps.append(change)
    return components_table(steps, counties, years)


def given_totals(totals: pd.DataFrame, counties: list[str], year: int) -> Cohorts:
    target = totals[totals["year"] == year].set_index("geoid")["population"]
    if odd := sorted(set(target.index) ^ set(counties)):
        raise InputError(
            f"county {some(odd)} is in only one of population and the given county_totals for {year}. "
            "Give the same counties in both."
        )
    return target[counties].to_numpy()


def scale_to_totals(people: Cohorts, totals: pd.DataFrame, counties: list[str], year: int, ledger: Ledger) -> Cohorts:
    before, after = people.sum(axis=(1, 2)), given_totals(totals, counties, year)
    require_same_scale("population", before.sum(), "county_totals", after.sum())
    for n in np.flatnonzero(~np.isclose(before, after, rtol=1e-12)).tolist():
        ledger.record(scaling_kind(before[n], after[n]), counties[n], str(year), before[n], after[n])
    return people * ratio(after, before, 0)[:, None, None]


def base_cohorts(
    county_history: pd.DataFrame, base_year: int, ledger: Ledger, controls: pd.DataFrame | None = None
) -> pd.DataFrame:
    observed = county_history[county_history["year"] == base_year]
    counties = sorted(observed["geoid"].unique())
    people = to_array(observed, "population", geoid=counties)
    if controls is not None:
        people = scale_to_totals(people, controls, counties, base_year, ledger)
    return to_frame({"population": people}, geoid=counties, year=[base_year])
