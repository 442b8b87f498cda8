"""What-ifs: the plain projection's migration rates, under other assumptions."""

from collections.abc import Sequence
from dataclasses import replace
from functools import partial
from typing import Any

import numpy as np

from countycast.core.cohorts import Cohorts, ratio
from countycast.core.declaration import STEP
from countycast.core.errors import InputError, some, words
from countycast.core.ledger import Ledger
from countycast.counties.calibrated.projection import CountyRates, Projected, net_of, total_of
from countycast.counties.calibrated.vital_paths import VitalPath
from countycast.counties.migration_kinds import Immigration
from countycast.counties.settings import Assumptions
from countycast.counties.trajectories import by_step


def describe(assumptions: Assumptions, ledger: Ledger) -> None:
    def in_words(value: Any) -> str:
        if not isinstance(value, dict):
            return f"{value:,g}"
        return ", ".join(
            f"{in_words(part)} {'in' if len(key) == 4 else 'for county'} {key}" for key, part in value.items()
        )

    if assumed := "; ".join(f"{words(name)} {in_words(value)}" for name, value in assumptions.changed.items()):
        ledger.describe(f"This is a what-if, which departs from the above. It assumes {assumed}.")


def replay(
    base: Cohorts,
    plain: Sequence[Projected],
    counties: CountyRates,
    path: VitalPath,
    assumptions: Assumptions,
    abroad: Immigration,
    years: Sequence[int],
) -> list[Projected]:
    """Every cohort keeps its migration rate, unless migration is assumed too."""
    if unknown := sorted(assumptions.county_net_migration.keys() - counties.geoids):
        raise InputError(f"counties.assumptions names county {some(unknown)}, which is not projected. Check its code.")
    stated = np.full((len(plain), len(counties.geoids)), np.nan)
    for geoid, trajectory in assumptions.county_net_migration.items():
        stated[:, counties.geoids.index(geoid)] = STEP * by_step(trajectory, years)
    free, shares = np.isnan(stated[0]), by_step(assumptions.migration, years)
    if assumptions.net_migration is not None and not free.any():
        raise InputError("counties.assumptions sets net migration for every county and the region. Remove one.")

    people, steps = base, []
    for n, (_, migration, held, next_held) in enumerate(plain):
        rates = replace(counties.in_step(path, n), turnover=counties.turnover * min(shares[n], 1))
        run, migration = partial(rates.step, people, held, next_held), migration.times(shares[n])
        net = net_of(run(migration))
        if assumptions.immigration is not None:
            net = net + abroad.assumed(assumptions, years)[n] - abroad.expected(n, net, shares[n])
        net = np.where(free, net, stated[n])
        if assumptions.net_migration is not None:
            size = total_of(people - held) * free
            net += (STEP * by_step(assumptions.net_migration, years)[n] - net.sum()) * ratio(size, size.sum(), 0)
        migration, change = rates.solve(run, migration, net_of, net, years[n + 1])
        steps.append(Projected(change, migration, held, next_held))
        people = change["population"]
    return steps
