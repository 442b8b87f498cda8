"""Holding counties' jobs to an adopted projection of their state's."""

import numpy as np
import pandas as pd

from countycast.core.cohorts import ratio
from countycast.core.errors import InputError, some
from countycast.core.ledger import Kind, Ledger
from countycast.employment.kinds import JobKind

_WIDEST_GAP = 1.5  # times; a count with the self-employed is about a third above QCEW's


def control(totals: pd.DataFrame, projection: pd.DataFrame, ledger: Ledger) -> pd.DataFrame:
    """Jobs as [county, year], scaled so that each state's grow from the base year as its projection does.

    Forecasters count jobs in different ways, so the projection's level is never used.
    """
    ledger.describe("Each state's jobs grow from the base year as its adopted projection of jobs does.")
    years, scaled = totals.columns.to_numpy(), []
    for state, counties in totals.groupby(totals.index.str[:2]):
        rows = projection[projection["geoid"] == state].sort_values("year")
        have = rows["year"].tolist()
        if outside := [year for year in years if not have or not have[0] <= year <= have[-1]]:
            raise InputError(
                f"state_job_projection lacks state {state} in {some(outside)}. It is applied as growth from the base "
                "year, so add rows that reach from base_year to end_year."
            )
        stated, before = np.interp(years, have, rows["jobs"]), counties.sum().to_numpy()
        if not stated.all():
            raise InputError(
                f"state_job_projection has no jobs in state {state} in {years[stated == 0][0]}. Correct it."
            )
        far = max(stated[0], before[0]) > _WIDEST_GAP * min(stated[0], before[0])
        ledger.record(JobKind.JOB_PROJECTION_FAR if far else Kind.REBASED, state, str(years[0]), stated[0], before[0])
        after = before[0] * (stated / stated[0])
        cells = [str(year) + " (interpolated)" * (year not in have) for year in years[1:]]
        ledger.record(JobKind.JOBS_CONTROLLED, state, cells, before[1:], after[1:])
        scaled.append(counties * ratio(after, before, 1))
    return pd.concat(scaled)
