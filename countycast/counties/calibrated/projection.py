"""The projection: the engine, with migration adjusted until each county meets its total; then any what-if."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field, replace

import numpy as np
import pandas as pd

from countycast.core import engine
from countycast.core.cohorts import Cohorts, next_age_group, ratio, state_sums, to_array
from countycast.core.declaration import STEP
from countycast.core.engine import Change, VitalRates
from countycast.core.errors import InputError, some, words
from countycast.core.ledger import Kind, Ledger
from countycast.rates.calibrated.constants import Constants

_MOST_HELD = 0.9  # of a county's total


@dataclass(frozen=True)
class WhatIf:
    fertility: float = 1.0  # a multiple of the base rates
    mortality_improvement: float = 0.0  # the yearly fall in death rates
    net_migration: float | None = None  # people a year, for all the counties together
    county_net_migration: Mapping[str, float] = field(default_factory=dict)


@dataclass(frozen=True)
class Migration:
    """One step's net migration: survivors become survivors * `factor` + `settlers`."""

    factor: Cohorts
    settlers: Cohorts  # arrivals in cohorts that have nobody
    newborn_factor: Cohorts

    def shifted(self, shift: Cohorts, mobility: Cohorts) -> "Migration":
        more = np.exp(shift[:, None, None] * mobility)
        return Migration(self.factor * more, self.settlers * more, self.newborn_factor * more)


@dataclass(frozen=True)
class Counties:
    """The rates, as arrays."""

    geoids: list[str]
    vital: VitalRates
    net_migration: Cohorts
    newborn_migration: Cohorts
    turnover: Cohorts
    held: Cohorts
    constants: Constants

    @classmethod
    def of(cls, county_rates: pd.DataFrame, geoids: list[str], constants: Constants) -> "Counties":
        names = ("net_migration", "newborn_migration", "turnover", "college")
        net, newborn, turnover, held = (to_array(county_rates, name, geoid=geoids) for name in names)
        return cls(geoids, VitalRates.of(county_rates, geoids), net, newborn, turnover, held, constants)

    def with_rates_times(self, fertility: float, hazard: float = 1.0) -> "Counties":
        vital = replace(
            self.vital,
            survival=self.vital.survival**hazard,
            newborn_survival=self.vital.newborn_survival**hazard,
            fertility=self.vital.fertility * fertility,
        )
        return replace(self, vital=vital)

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
        usual *= ratio(_total(carried), _total(usual), 0)[:, None, None]
        persistence = np.array(self.constants.persistence)
        wanted = np.where(_total(usual)[:, None, None] > 0, persistence * carried + (1 - persistence) * usual, carried)
        return Migration(ratio(wanted, survived, 1), wanted * (survived <= 0), 1 + self.newborn_migration)

    def solve(
        self, run: Callable[[Migration], Change], usual: Migration, gap: Callable[[Change], Cohorts], year: int
    ) -> tuple[Migration, Change]:
        """Shift each county's migration, most at the mobile ages, until `gap` people are no longer lacking."""
        mobility, shift = np.array(self.constants.mobility), np.zeros(len(self.geoids))
        for _ in range(200):
            migration = usual.shifted(shift, mobility)
            change = run(migration)
            lacking = gap(change)
            if not (unmet := np.abs(lacking) > 1e-8 + 1e-13 * _total(change["population"])).any():
                return migration, change
            nudged = _total(run(usual.shifted(shift + 1e-4, mobility))["population"]) - _total(change["population"])
            shift = shift + np.where(unmet, ratio(lacking * 1e-4, nudged, 0).clip(-0.5, 0.5), 0)
        raise InputError(
            f"county {some(np.asarray(self.geoids)[unmet])} cannot meet its total or net migration in {year}: it has "
            "too few people. Correct the given county_totals, or counties.assumptions."
        )


def _total(people: Cohorts) -> Cohorts:
    return people.sum(axis=(1, 2))


def _net(change: Change) -> Cohorts:
    return _total(change["in_migrants"] - change["out_migrants"])


def project(
    base: Cohorts,
    counties: Counties,
    totals: Cohorts,
    years: Sequence[int],
    what_if: WhatIf,
    ledger: Ledger,
    fertility: Sequence[float] = (),
) -> list[Change]:
    """Every step. `totals` is [year, county], and `fertility` each step's multiple of the base rates."""
    ledger.describe(
        "A county's people are aged five years at a time, with births and deaths at its rates, and migration makes up "
        "the rest of its total."
    )
    fertility = fertility or [1.0] * (len(years) - 1)
    people, held = base, np.minimum(counties.held, base)
    shape = next_age_group(ratio(base - held, state_sums(base - held, counties.geoids), 0))
    baseline, helds = [], [held]
    for total, year, multiple in zip(totals[1:], years[1:], fertility, strict=True):
        kept = np.minimum(ratio(_MOST_HELD * total, _total(helds[0]), 1), 1)
        cut = kept < 1
        before = _total(helds[0])[cut]
        ledger.record(Kind.HELD_REDUCED, np.asarray(counties.geoids)[cut], str(year), before, before * kept[cut])
        helds.append(helds[0] * kept[:, None, None])
        baseline.append(
            _meet_total(counties.with_rates_times(multiple), people, helds[-2], helds[-1], shape, total, year)
        )
        people = baseline[-1][1]["population"]
    if what_if == WhatIf():
        return [change for _, change in baseline]

    changed = [f"{words(name)} {value}" for name, value in vars(what_if).items() if value != getattr(WhatIf(), name)]
    ledger.describe(f"This is a what-if. It assumes {'; '.join(changed)}.")
    people, steps = base, []
    for n, (migration, _) in enumerate(baseline):
        hazard = (1 - what_if.mortality_improvement) ** (STEP * (n + 0.5))
        assumed = counties.with_rates_times(fertility[n] * what_if.fertility, hazard)
        steps.append(_meet_migration(assumed, people, helds[n], helds[n + 1], migration, what_if, years[n + 1]))
        people = steps[-1]["population"]
    return steps


def _meet_total(
    counties: Counties, people: Cohorts, held: Cohorts, next_held: Cohorts, shape: Cohorts, total: Cohorts, year: int
) -> tuple[Migration, Change]:
    return counties.solve(
        lambda migration: counties.step(people, held, next_held, migration),
        counties.usual_migration(people - held, shape),
        lambda change: total - _total(change["population"]),
        year,
    )


def _meet_migration(
    counties: Counties, people: Cohorts, held: Cohorts, next_held: Cohorts, usual: Migration, what_if: WhatIf, year: int
) -> Change:
    """Every cohort keeps the baseline's migration rate, unless net migration is assumed too."""

    def run(migration: Migration) -> Change:
        return counties.step(people, held, next_held, migration)

    if unknown := sorted(what_if.county_net_migration.keys() - counties.geoids):
        raise InputError(f"counties.assumptions names county {some(unknown)}, which is not projected. Check its code.")
    stated = STEP * np.array([what_if.county_net_migration.get(geoid, np.nan) for geoid in counties.geoids])
    free = np.isnan(stated)
    net = np.where(free, _net(run(usual)), stated)
    if what_if.net_migration is not None:
        size = _total(people - held) * free
        if not size.any():
            raise InputError("counties.assumptions sets net migration for every county and the region. Remove one.")
        net += (STEP * what_if.net_migration - net.sum()) * size / size.sum()
    return counties.solve(run, usual, lambda change: net - _net(change), year)[1]
