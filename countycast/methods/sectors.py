"""Matching one table's sectors to another's."""

from collections.abc import Sequence

import pandas as pd

from countycast.errors import InputError, suggest
from countycast.tables.small_areas import ALL_SECTORS


def require_known_sectors(rows: pd.DataFrame, source: str, sectors: Sequence[str], parent: str) -> None:
    """`total` on either side goes with any sectors on the other."""
    unknown = sorted(set(rows["sector"]) - {*sectors, ALL_SECTORS})
    if unknown and list(sectors) != [ALL_SECTORS]:
        raise InputError(f'{source}: "{unknown[0]}" is not a sector of {parent}. {suggest(unknown[0], sectors)}')


def all_jobs(by_sector: pd.DataFrame) -> pd.Series:
    """Each row's `total` where it has one, else the sum of its sectors."""
    summed = by_sector.drop(columns=ALL_SECTORS, errors="ignore").sum(axis=1)
    return by_sector[ALL_SECTORS].fillna(summed) if ALL_SECTORS in by_sector else summed


def nearest_year(years: pd.Series, base_year: int) -> int:
    """The latest up to the base year, else the first after it."""
    return int(years[years <= max(base_year, years.min())].max())


def by_year_and_sector(jobs: pd.DataFrame) -> pd.DataFrame:
    """One place's jobs as [year, sector]."""
    return jobs.pivot(index="year", columns="sector", values="jobs")


def job_rows(values: dict[tuple[int, str], object], children: pd.Index) -> pd.DataFrame:
    """The children's jobs for each (year, sector), as a tidy table."""
    return pd.DataFrame(values, children).rename_axis(columns=["year", "sector"]).stack([0, 1]).reset_index(name="jobs")
