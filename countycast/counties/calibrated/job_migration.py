"""Economic migrants who come for the jobs of a given forecast, as in the York County study."""

from collections.abc import Sequence
from dataclasses import replace
from functools import partial

import numpy as np
import pandas as pd

from countycast.core.cohorts import Cohorts, ages, ratio
from countycast.core.engine import Change
from countycast.core.errors import InputError
from countycast.core.ledger import Kind, Ledger
from countycast.counties.between_steps import totals_in_steps
from countycast.counties.calibrated.projection import CountyRates, Projected, total_of
from countycast.counties.calibrated.vital_paths import VitalPath
from countycast.counties.kinds import CountyKind
from countycast.counties.labour import job_holders

_RETIRING = ages(60, 85)  # by age at the start of a step


def job_growth(county_employment: pd.DataFrame, geoids: Sequence[str], years: Sequence[int], ledger: Ledger) -> Cohorts:
    """Jobs over the base year's, as [step, county]. NaN where a county has no forecast."""
    jobs = county_employment.groupby(["geoid", "year"], as_index=False).agg(population=("jobs", "sum"))
    wide = totals_in_steps(jobs, years).pivot(index="geoid", columns="year", values="population")
    if not wide.index.isin(geoids).any():
        raise InputError(
            "the given county_employment has no projected county, so no jobs can draw migrants. Check its codes."
        )
    ledger.record(Kind.PLACE_LEFT_OUT, wide.index.difference(geoids), "jobs of a county that is not projected")
    path = wide.reindex(index=geoids, columns=years).to_numpy().T
    return ratio(path[1:], path[0])


def with_job_migrants(
    base: Cohorts,
    without: Sequence[Projected],
    counties: CountyRates,
    path: VitalPath,
    growth: Cohorts,
    share: float,
    years: Sequence[int],
    ledger: Ledger,
) -> list[Projected]:
    """The people would hold jobs in their base-year proportion. `share` of the gap to the forecast is closed by moves.

    Those who move are under 65, with their children. A shortfall of jobs sends people away in the same way.
    """
    ledger.describe(
        f"Economic migrants and their children fill {share:.0%} of the gap between the given jobs and "
        "those that a county's people would hold."
    )
    mobility = np.array(counties.constants.mobility)
    mobility[_RETIRING] = 0
    counties = replace(counties, constants=replace(counties.constants, mobility=tuple(mobility)))
    people, steps = base, []
    for n, (before, usual, held, next_held) in enumerate(without):
        holders = _holders(before)
        gap = np.nan_to_num(job_holders(base) * growth[n] - holders)
        rates = counties.in_step(path, n)
        migration, change = rates.solve(
            partial(rates.step, people, held, next_held), usual, _holders, holders + share * gap, years[n + 1]
        )
        was, now, moved = total_of(before["population"]), total_of(change["population"]), gap != 0
        ledger.record(
            CountyKind.JOB_MIGRANTS, np.asarray(counties.geoids)[moved], str(years[n + 1]), was[moved], now[moved]
        )
        steps.append(Projected(change, migration, held, next_held))
        people = change["population"]
    return steps


def _holders(change: Change) -> Cohorts:
    return job_holders(change["population"])
