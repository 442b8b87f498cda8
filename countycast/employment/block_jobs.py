"""Blocks' jobs, summed to counties and towns."""

from collections.abc import Mapping, Sequence

import pandas as pd

from countycast.core.declaration import ALL_SECTORS
from countycast.core.errors import InputError, some
from countycast.core.ledger import Ledger
from countycast.employment.kinds import JobKind
from countycast.employment.sectors import Sectors, nearest_year, sector_names, sector_of, up_to_base

_QUARTER = "2"  # LODES counts the jobs held on 1 April
_MOST_UNPLACED = 0.1  # of the jobs; blocks of two censuses differ by far more


def _towns(block_jobs: pd.DataFrame, town_blocks: pd.DataFrame) -> pd.Series:
    return block_jobs["block"].map(town_blocks.set_index("block")["geoid"]).astype("str")


def _by_sector(rows: pd.DataFrame, sectors: Sectors) -> pd.DataFrame:
    """Jobs as [(geoid, year), sector]."""
    sums = rows.groupby(["geoid", "year", sector_of(rows["naics"], sectors).rename("sector")])["jobs"].sum()
    return sums.unstack(fill_value=0).reindex(columns=pd.Index(sector_names(sectors), name="sector"), fill_value=0)


def of_counties(
    block_jobs: pd.DataFrame,
    town_blocks: pd.DataFrame | None,
    counties: Sequence[str],
    recodes: Mapping[str, str],
    sectors: Sectors,
    base_year: int,
) -> pd.DataFrame:
    """As rows of `observed_employment`."""
    county = block_jobs["block"].str[:5]
    county = county.map(recodes).astype("str").fillna(county)
    if town_blocks is not None:  # a block's code keeps its county of the census, where its town has today's
        county = _towns(block_jobs, town_blocks).str[:5].fillna(county)
    rows = block_jobs.assign(geoid=county)[county.isin(counties)]
    jobs = _by_sector(rows, sectors).stack().reset_index(name="jobs")
    return up_to_base(jobs, base_year).assign(quarter=_QUARTER, estimated_jobs=0.0)


def of_towns(
    block_jobs: pd.DataFrame,
    town_blocks: pd.DataFrame,
    towns: pd.Index,
    sectors: Sectors,
    base_year: int,
    ledger: Ledger,
) -> pd.DataFrame:
    """As rows of `town_jobs`: each of `towns` in a county that has jobs, in that county's year nearest the base."""
    rows = block_jobs.assign(geoid=_towns(block_jobs, town_blocks))
    rows = rows[rows["block"].str[:5].isin(town_blocks["block"][town_blocks["geoid"].isin(towns)].str[:5].unique())]
    _account_for_unplaced(rows, ledger)
    sums, parts = _by_sector(rows[rows["geoid"].isin(towns)], sectors), []
    for county, jobs in sums.groupby(sums.index.get_level_values("geoid").str[:5]):
        year = nearest_year(jobs.index.get_level_values("year").to_series(), base_year)
        latest = jobs.xs(year, level="year").reindex(towns[towns.str.startswith(county)].rename("geoid"), fill_value=0)
        ledger.record(JobKind.TOWN_WITHOUT_JOBS, latest.index[latest.sum(axis=1) == 0], str(year), after=0)
        parts.append(latest.stack().reset_index(name="jobs").assign(year=year))
    return pd.concat(parts) if parts else pd.DataFrame(columns=["geoid", "year", "sector", "jobs"])


def require_same_sectors(sectors: Sectors, county_employment: pd.DataFrame) -> None:
    """A given forecast may have sectors of its own, which blocks' jobs must be grouped into."""
    theirs = sorted(county_employment["sector"].unique())
    if theirs not in ([ALL_SECTORS], sector_names(sectors)):
        raise InputError(
            f"county_employment has the sectors {some(theirs, 25)}, but block_jobs is grouped into "
            f"{some(sector_names(sectors), 25)}. Give each sector its NAICS codes under [employment] sectors."
        )


def _account_for_unplaced(rows: pd.DataFrame, ledger: Ledger) -> None:
    lost = rows[rows["geoid"].isna()]
    if lost["jobs"].sum() > _MOST_UNPLACED * rows["jobs"].sum():
        raise InputError(
            f"block_jobs has {lost['jobs'].sum() / rows['jobs'].sum():.0%} of its jobs in blocks that census_blocks "
            f"lacks, such as {lost['block'].iloc[0]}. Give both on the blocks of one census: LODES8 has those of 2020."
        )
    sums = lost.groupby([lost["block"].str[:5], "year"])["jobs"].sum().reset_index()
    ledger.record(JobKind.JOBS_IN_NO_TOWN, sums["block"], sums["year"].astype(str), sums["jobs"], 0)
