"""Matching one table's sectors to another's."""

from collections.abc import Mapping, Sequence

import numpy as np
import pandas as pd

from countycast.core.allocator import Family, Values
from countycast.core.cohorts import ratio
from countycast.core.declaration import ALL_SECTORS
from countycast.core.errors import InputError, some, suggest
from countycast.core.ledger import Kind
from countycast.employment.tables import SUPERSECTORS

Sectors = Mapping[str, Sequence[str]]  # the NAICS codes of each
RESIDUAL = "residual"


def sector_of(naics: pd.Series, sectors: Sectors) -> pd.Series:
    return naics.map({code: name for name, codes in sectors.items() for code in codes}).astype("str").fillna(RESIDUAL)


def sector_names(sectors: Sectors) -> list[str]:
    return sorted({*sectors, *sector_of(pd.Series(list(SUPERSECTORS)), sectors)})


def require_known_sectors(rows: pd.DataFrame, source: str, sectors: Sequence[str], parent: str) -> None:
    """`total` on either side goes with any sectors on the other."""
    unknown = sorted(set(rows["sector"]) - {*sectors, ALL_SECTORS})
    if unknown and list(sectors) != [ALL_SECTORS]:
        raise InputError(f'{source}: "{unknown[0]}" is not a sector of {parent}. {suggest(unknown[0], sectors)}')


def all_jobs(by_sector: pd.DataFrame) -> pd.Series:
    """Each row's `total` where it has one, else the sum of its sectors."""
    summed = by_sector.drop(columns=ALL_SECTORS, errors="ignore").sum(axis=1)
    return by_sector[ALL_SECTORS].fillna(summed) if ALL_SECTORS in by_sector else summed


def fill_from_totals(observed: pd.DataFrame, mix: pd.Series, source: str, family: Family) -> pd.DataFrame:
    """Jobs by the parent's sectors. What a `total` leaves goes to those without a figure, in the parent's mix."""
    everything = all_jobs(observed)
    if list(mix.index) == [ALL_SECTORS]:
        return everything.to_frame(ALL_SECTORS)
    shown = observed.reindex(columns=mix.index)
    left = everything - shown.sum(axis=1)
    if len(over := left.index[left < -len(mix)]):  # beyond rounding
        raise InputError(
            f'{source}: the sectors of {family.level} {some(over)} exceed its "{ALL_SECTORS}". Correct one.'
        )
    left = left.clip(lower=0).to_numpy()
    weights = shown.isna().to_numpy() * mix.to_numpy()
    placed = (left > 1e-6) & weights.any(axis=1)
    family.record_children(Kind.PARENT_SECTOR_MIX, placed, np.full(len(left), np.nan), left)
    return shown.fillna(0) + left[:, None] * ratio(weights, weights.sum(axis=1, keepdims=True), 0)


def nearest_year(years: pd.Series, base_year: int) -> int:
    """The latest up to the base year, else the first after it."""
    return int(years[years <= max(base_year, years.min())].max())


def up_to_base(rows: pd.DataFrame, base_year: int) -> pd.DataFrame:
    """Every year up to the base year; for a place with none, the first after it."""
    return rows[rows["year"] <= rows.groupby("geoid")["year"].transform("min").clip(lower=base_year)]


def by_year_and_sector(jobs: pd.DataFrame) -> pd.DataFrame:
    """One place's jobs as [year, sector]."""
    return jobs.pivot(index="year", columns="sector", values="jobs")


def job_rows(values: dict[tuple[int, str], Values], children: pd.Index) -> pd.DataFrame:
    """The children's jobs for each (year, sector), as a tidy table."""
    years, sectors = (np.repeat(part, len(children)) for part in zip(*values, strict=True))
    jobs = np.concatenate(list(values.values()))
    return pd.DataFrame({children.name: np.tile(children, len(values)), "year": years, "sector": sectors, "jobs": jobs})
