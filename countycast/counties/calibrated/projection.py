"""The engine, with migration adjusted until each county meets its total."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from functools import partial
from typing import NamedTuple

import numpy as np
import pandas as pd

from countycast.core import engine
from countycast.core.cohorts import Cohorts, next_age_group, ratio, state_sums, to_array
from countycast.core.engine import Change, VitalRates
from countycast.core.errors import InputError, some
from countycast.core.ledger import Kind, Ledger
from countycast.counties.calibrated.vital_paths import VitalPath
from countycast.rates.calibrated.constants import Constants

_MOST_HELD = 0.9  # of a county's total


@dataclass(frozen=True)
class Migration:
    """One step's net migration: survivors become survivors * `factor` + `settlers`."""

    factor: Cohorts
    settlers: Cohorts  # arrivals in cohorts that have nobody
    newborn_factor: Cohorts

    def shifted(self, shift: Cohorts, mobility: Cohorts) -> "Migration":
        more = np.exp(shift[:, None, None] * mobility)
        return Migration(self.factor * more, self.settlers * more, self.newborn_factor * more)

    def times(self, share: float) -> "Migration":
        """That share of the net migration at every age."""
        factor, newborn = (np.maximum(1 + share * (f - 1), 0) for f in (self.factor, self.newborn_factor))
        return Migration(factor, share * self.settlers, newborn)


@dataclass(frozen=True)
class CountyRates:
    """The rates, as arrays."""

    geoids: list[str]
    vital: VitalRates
    net_migration: Cohorts
    newborn_migration: Cohorts
    turnover: Cohorts
    held: Cohorts
    constants: Constants

    @classmethod
    def of(cls, county_rates: pd.DataFrame, geoids: list[str], constants: Constants) -> "CountyRates":
        names = ("net_migration", "newborn_migration", "turnover", "college")
        net, newborn, turnover, held = (to_array(county_rates, name, geoid=geoids) for name in names)
        return cls(geoids, VitalRates.at_mid_step(county_rates, geoids), net, newborn, turnover, held, constants)

    def in_step(self, path: VitalPath, n: int) -> "CountyRates":
        return replace(self, vital=self.vital.times(path.fertility[n], path.hazard[n]))

    def step(self, people: Cohorts, held: Cohorts, next_held: Cohorts, migration: Migration) -> Change:
        moves = engine.net_moves(lambda survived: survived * migration.factor + migration.settlers, self.turnover)
        return engine.step(people, held, next_held, self.vital, moves, migration.newborn_factor - 1)

    def usual_migration(self, residents: Cohorts, shape: Cohorts) -> Migration:
        """Observed net rates, with part of each cohort reverting to the county's usual share of its state's.

        People leave and others come, so an odd cohort fades instead of marching through the ages.
        """
        survived = residents * self.vital.survival
        carried = survived * (1 + self.net_migration)
        usual = shape * state_sums(carried, self.geoids)
        usual *= ratio(total_of(carried), total_of(usual), 0)[:, None, None]
        persistence = np.array(self.constants.persistence)
        wanted = np.where(
            total_of(usual)[:, None, None] > 0, persistence * carried + (1 - persistence) * usual, carried
        )
        return Migration(ratio(wanted, survived, 1), wanted * (survived <= 0), 1 + self.newborn_migration)

    def solve(
        self,
        run: Callable[[Migration], Change],
        usual: Migration,
        measure: Callable[[Change], Cohorts],
        wanted: Cohorts,
        year: int,
    ) -> tuple[Migration, Change]:
        """Shift each county's migration, most at the mobile ages, until its `measure` is the one `wanted`."""
        mobility, shift = np.array(self.constants.mobility), np.zeros(len(self.geoids))
        for _ in range(200):
            migration = usual.shifted(shift, mobility)
            change = run(migration)
            lacking = wanted - measure(change)
            if not (unmet := np.abs(lacking) > 1e-8 + 1e-13 * total_of(change["population"])).any():
                return migration, change
            nudged = measure(run(usual.shifted(shift + 1e-4, mobility))) - measure(change)
            shift = shift + np.where(unmet, ratio(lacking * 1e-4, nudged, 0).clip(-0.5, 0.5), 0)
        raise InputError(
            f"county {some(np.asarray(self.geoids)[unmet])} cannot meet its total or net migration in {year}: it has "
            "too few people. Correct the given tables, or counties.assumptions."
        )


def total_of(people: Cohorts) -> Cohorts:
    return people.sum(axis=(1, 2))


def net_of(change: Change) -> Cohorts:
    return total_of(change["in_migrants"] - change["out_migrants"])


class Projected(NamedTuple):
    """One step."""

    change: Change
    migration: Migration
    held: Cohorts
    next_held: Cohorts


# From a step's number, its starting cohorts and their natural increase, each county's total at its end.
Goal = Callable[[int, Cohorts, Cohorts], Cohorts]


def project(
    base: Cohorts, counties: CountyRates, path: VitalPath, goal: Goal, years: Sequence[int], ledger: Ledger
) -> list[Projected]:
    people, steps = base, []
    held = first_held = np.minimum(counties.held, base)
    shape = next_age_group(ratio(base - held, state_sums(base - held, counties.geoids), 0))
    for n, year in enumerate(years[1:]):
        rates = counties.in_step(path, n)
        total = goal(n, people, engine.natural_increase(people, held, rates.vital))
        kept = np.minimum(ratio(_MOST_HELD * total, total_of(first_held), 1), 1)
        cut, next_held = kept < 1, first_held * kept[:, None, None]
        before = total_of(first_held)[cut]
        ledger.record(Kind.HELD_REDUCED, np.asarray(counties.geoids)[cut], str(year), before, before * kept[cut])
        migration, change = rates.solve(
            partial(rates.step, people, held, next_held),
            rates.usual_migration(people - held, shape),
            _population,
            total,
            year,
        )
        steps.append(Projected(change, migration, held, next_held))
        people, held = change["population"], next_held
    return steps


def _population(change: Change) -> Cohorts:
    return total_of(change["population"])
