"""The observed jobs of each TAZ's part in each town."""

import pandas as pd

from countycast.core.declaration import ALL_SECTORS
from countycast.core.errors import InputError, some
from countycast.core.ledger import Kind, Ledger
from countycast.employment.sectors import Sectors, all_jobs, nearest_year, require_known_sectors, sector_of
from countycast.taz.kinds import TazKind
from countycast.taz.parts import county_hint, record_split_tazs
from countycast.taz.zones import with_zones

OUTSIDE = "(no zone)"
_ALL_LAND = 0.99
_PART = ["geoid", "taz"]


def taz_block_jobs(
    block_jobs: pd.DataFrame,
    town_blocks: pd.DataFrame,
    taz_blocks: pd.DataFrame,
    sectors: Sectors,
    base_year: int,
    ledger: Ledger,
) -> pd.DataFrame:
    blocks = with_zones(town_blocks[["block", "geoid"]], taz_blocks).fillna({"taz": OUTSIDE})
    # States join and leave LODES, so each has its own latest year.
    state = block_jobs["block"].str[:2]
    latest = block_jobs["year"] == state.map(block_jobs["year"].groupby(state).agg(nearest_year, base_year))
    jobs = block_jobs[latest & block_jobs["block"].str[:5].isin(blocks["block"].str[:5].unique())]
    jobs = jobs[["block", "jobs"]].assign(sector=sector_of(jobs["naics"], sectors)).merge(blocks, how="left")
    lost = jobs[jobs["geoid"].isna()]
    by_county = lost["jobs"].groupby(lost["block"].str[:5]).sum()
    ledger.record(TazKind.JOBS_IN_NO_BLOCK, by_county.index, before=by_county)
    if jobs.empty or lost["jobs"].sum() > jobs["jobs"].sum() / 2:
        raise InputError(
            "block_jobs: most of its jobs are in blocks that census_blocks lacks. Give both for one census."
        )
    return jobs.groupby([*_PART, "sector"], as_index=False)["jobs"].sum()


def observed_jobs(
    parts: pd.DataFrame,
    taz_jobs: pd.DataFrame | None,
    in_blocks: pd.DataFrame | None,
    sectors: list[str],
    ledger: Ledger,
) -> pd.DataFrame:
    """As [(town, taz), sector], with all of a part's jobs under `total`. A TAZ in `taz_jobs` takes those."""
    index = pd.MultiIndex.from_frame(parts[_PART])
    counted = None if in_blocks is None else _wide(in_blocks, sectors, ledger).reindex(index, fill_value=0)
    if taz_jobs is None:
        if counted is None:
            ledger.record(Kind.NO_TAZ_JOBS)
        return pd.DataFrame(index=index) if counted is None else counted
    require_known_sectors(taz_jobs, "taz_jobs", sectors, "town_employment")
    if unknown := sorted(set(taz_jobs["taz"]) - set(parts["taz"])):
        raise InputError(
            f"taz_jobs: TAZ {some(unknown)} is not in taz, or is outside `states`. Add or remove it."
            + county_hint(parts)
        )
    wide = taz_jobs.pivot(index="taz", columns="sector", values="jobs")
    wide[ALL_SECTORS] = all_jobs(wide)
    listed, share = parts["taz"].isin(wide.index).to_numpy(), parts["share"]
    if counted is None:
        absent = parts[~listed]
        ledger.record(Kind.TAZ_WITHOUT_ROWS, absent["geoid"], "taz " + absent["taz"] + ", taz_jobs", after=0)
    else:
        totals = counted[ALL_SECTORS].set_axis(parts.index)
        share = (totals / totals.groupby(parts["taz"]).transform("sum")).fillna(share)
    record_split_tazs(parts, parts["taz"].map(wide[ALL_SECTORS]) * share, "jobs", ledger)
    own = wide.reindex(parts["taz"]).fillna({ALL_SECTORS: 0}).mul(share.to_numpy(), axis=0).set_axis(index)
    if counted is None:
        return own
    ledger.describe("The project's own jobs of TAZs are used where it has them, and those of blocks elsewhere.")
    only_total = own.drop(columns=ALL_SECTORS).isna().all(axis=1) & (counted[ALL_SECTORS] > 0)
    in_mix = counted[listed & only_total].mul((own[ALL_SECTORS] / counted[ALL_SECTORS])[listed & only_total], axis=0)
    return pd.concat([own[listed & ~only_total], in_mix, counted[~listed]]).reindex(index)


def _wide(in_blocks: pd.DataFrame, sectors: list[str], ledger: Ledger) -> pd.DataFrame:
    wide = in_blocks.pivot(index=_PART, columns="sector", values="jobs").fillna(0)
    totals = wide.sum(axis=1).to_frame(ALL_SECTORS)
    if set(wide.columns) <= set(sectors):
        return wide.reindex(columns=sectors, fill_value=0.0).join(totals)
    if sectors != [ALL_SECTORS]:
        ledger.record(TazKind.BLOCK_SECTORS_UNUSED)
    return totals


def taz_job_cover(
    parts: pd.DataFrame,
    cover: pd.DataFrame,
    town_employment: pd.DataFrame,
    taz_jobs: pd.DataFrame | None,
    in_blocks: pd.DataFrame | None,
    ledger: Ledger,
) -> pd.DataFrame:
    """The zones' share of each town's jobs: by `taz_jobs`, else blocks' jobs of the sector, all jobs or households."""
    base = town_employment[town_employment["year"] == town_employment["year"].min()]
    town = base[base["geoid"].isin(cover["geoid"])].pivot(index="geoid", columns="sector", values="jobs")
    sectors, towns = list(town.columns), cover.set_index("geoid").reindex(town.index)
    # What is done to the jobs is recorded where they are allocated.
    inside = observed_jobs(parts, taz_jobs, in_blocks, sorted(base["sector"].unique()), Ledger())
    columns = list(dict.fromkeys([*sectors, ALL_SECTORS]))
    inside = inside.reindex(columns=columns).groupby("geoid").sum(skipna=False).reindex(town.index)
    whole = town.assign(**{ALL_SECTORS: town.sum(axis=1)})
    if in_blocks is not None:
        counted = _wide(in_blocks, sectors, Ledger()).reindex(columns=columns).groupby("geoid").sum(skipna=False)
        own = town.index.isin([] if taz_jobs is None else parts["geoid"][parts["taz"].isin(taz_jobs["taz"])])
        whole = pd.concat([whole[own], counted.reindex(town.index[~own])]).reindex(town.index)
    shares = (inside / whole.where(whole > 0)).clip(upper=1)
    otherwise = shares[ALL_SECTORS].fillna(towns["households"])
    shares = pd.DataFrame({name: shares[name].fillna(otherwise) for name in sectors})
    # Water and slivers may lie outside zones that hold everything else.
    if in_blocks is None:
        none_outside = towns["acres"] >= _ALL_LAND
    else:
        none_outside = ~towns.index.isin(in_blocks["geoid"][(in_blocks["taz"] == OUTSIDE) & (in_blocks["jobs"] > 0)])
    shares.loc[none_outside & (towns["households"] == 1)] = 1.0
    rows = shares.rename_axis(index="geoid", columns="sector").stack().reset_index(name="jobs")
    partly = rows[rows["jobs"] < 1]
    ledger.record(TazKind.TOWN_PARTLY_ZONED, partly["geoid"], partly["sector"], after=partly["jobs"])
    return rows
