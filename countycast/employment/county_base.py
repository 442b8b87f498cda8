"""Each county's observed jobs, from the best input that has it."""

from collections.abc import Callable, Sequence

import pandas as pd

from countycast.core.declaration import ALL_SECTORS
from countycast.core.errors import InputError, some
from countycast.core.ledger import Kind, Ledger
from countycast.employment.kinds import JobKind
from countycast.employment.observed_jobs import observed_employment
from countycast.employment.sectors import up_to_base
from countycast.employment.settings import Employment
from countycast.employment.tables import ANNUAL


def from_agencies(
    qcew: pd.DataFrame | None,
    from_blocks: Callable[[Sequence[str]], pd.DataFrame],
    counties: Sequence[str],
    settings: Employment,
    base_year: int,
    ledger: Ledger,
) -> pd.DataFrame:
    """QCEW's, and the sum of its blocks for a county that QCEW lacks."""
    lacking = sorted(set(counties) - set(() if qcew is None else qcew["geoid"].unique()))
    blocks = from_blocks(lacking)
    latest = blocks.groupby(["geoid", "year"], as_index=False)["jobs"].sum().groupby("geoid").last()
    kind = JobKind.JOBS_FROM_BLOCKS if qcew is None else JobKind.BLOCKS_FOR_QCEW
    ledger.record(kind, latest.index, latest["year"].astype(str), after=latest["jobs"])
    if len(blocks):
        whose = "A county's jobs" if qcew is None else "Where QCEW lacks a county, its jobs"
        ledger.describe(f"{whose} start from the sum of its census blocks' jobs.")
    others = sorted(set(counties) - set(latest.index))
    if qcew is not None and (blocks.empty or len(lacking) < len(counties)):
        rows = observed_employment(qcew, others, settings.period, settings.sectors, base_year, ledger)
        return pd.concat([rows, blocks])
    if blocks.empty:
        raise InputError(
            f"block_jobs has no block in the counties {some(counties)}. Give their state's file. Where counties were "
            "redrawn after the census, as in Connecticut, add census_blocks and [towns], which place each block."
        )
    ledger.record(Kind.PLACE_LEFT_OUT, others, "county without block_jobs")
    return blocks


def from_totals(county_jobs: pd.DataFrame, counties: Sequence[str], base_year: int, ledger: Ledger) -> pd.DataFrame:
    """All jobs as one sector."""
    rows = county_jobs[county_jobs["geoid"].isin(counties)]
    if rows.empty:
        raise InputError(f"county_jobs has no rows for the counties {some(counties)}. Add them, or correct the codes.")
    ledger.record(Kind.PLACE_LEFT_OUT, sorted(set(counties) - set(rows["geoid"])), "county without county_jobs")
    return up_to_base(rows, base_year).assign(sector=ALL_SECTORS, quarter=ANNUAL, estimated_jobs=0.0)
