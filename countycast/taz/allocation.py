"""Town households and jobs shared out to TAZs."""

from collections.abc import Iterator

import numpy as np
import pandas as pd

from countycast.core.allocator import Family, Values, Weights, allocate, scale_to
from countycast.core.declaration import ALL_SECTORS
from countycast.core.errors import InputError, some
from countycast.core.ledger import Kind, Ledger
from countycast.core.totals import long_form
from countycast.employment.sectors import (
    all_jobs,
    by_year_and_sector,
    fill_from_totals,
    job_rows,
    require_known_sectors,
)
from countycast.taz.parts import county_hint, record_split_tazs

_BASES = {"weight": "planner's weight", "room": "room", "developable_acres": "acres", "households": "base households"}
_IN_WORDS = {
    "planner's weight": "the planner's weights",
    "room": "the room that they have",
    "base jobs": "their jobs of the same sector",
    "all jobs": "all of their jobs",
    "acres": "their acres",
    "base households": "their households",
    "equal shares": "equal shares",
}


def _first_usable(preferences: list[Weights]) -> str:
    usable = (choice.name for choice in preferences if np.isfinite(choice.values).all() and np.any(choice.values))
    return next(usable, "equal shares")


def _in_words(bases: set[str]) -> str:
    return ", or failing that by ".join(text for basis, text in _IN_WORDS.items() if basis in bases)


def _supplied(parts: pd.DataFrame, *columns: str) -> list[Weights]:
    """The bases that the town has. Passing over one that nobody supplied is no fallback."""
    return [Weights(_BASES[name], parts[name]) for name in columns if parts[name].notna().any()]


def _towns(
    parts: pd.DataFrame, totals: pd.DataFrame, source: str, ledger: Ledger
) -> Iterator[tuple[pd.DataFrame, pd.DataFrame, Family]]:
    """Each town that appears in `taz`: its TAZs, its rows of totals and its family."""
    orphans = parts[~parts["geoid"].isin(totals["geoid"])]
    if len(orphans):
        raise InputError(
            f"taz: town {some(orphans['geoid'].unique())} (TAZ {some(orphans['taz'], 3)}) is not in {source}. "
            "Correct the code, map it under [recode], or add the town's figures."
        )
    towns = pd.Index(totals["geoid"].unique())
    neighbours = towns[towns.str[:5].isin(parts["geoid"].str[:5]) & ~towns.isin(parts["geoid"])]
    ledger.record(Kind.PLACE_LEFT_OUT, neighbours, "town without TAZs")
    by_town = totals.groupby("geoid")
    for town, tazs in parts.sort_values("taz").set_index("taz").groupby("geoid"):
        yield tazs, by_town.get_group(town), Family(ledger, town, "taz", tazs.index)


def taz_households(parts: pd.DataFrame, town_households: pd.DataFrame, ledger: Ledger) -> pd.DataFrame:
    if len(blank := parts["taz"][parts["households"].isna()]):
        raise InputError(f"taz: TAZ {some(blank)} has no households. Give a number (0 for none), or add `blocks`.")
    projected, used = [], set()
    for tazs, rows, family in _towns(parts, town_households, "town_households", ledger):
        totals = rows.set_index("year")["households"].sort_index()
        base = scale_to(totals.iloc[0], _supplied(tazs, "households", "developable_acres"), family.at(totals.index[0]))
        by_base = Weights(_BASES["households"], base)
        for_growth = [*_supplied(tazs, "weight", "room", "developable_acres"), by_base]
        used.add(_first_usable(for_growth))
        years = {
            year: allocate(base, total, for_growth if total > base.sum() else [by_base], family.at(year), tazs["room"])
            for year, total in totals.items()
        }
        projected.append(long_form([pd.DataFrame(years, tazs.index)], "taz", "households").assign(geoid=family.geoid))
    ledger.describe(
        f"A town's new households go to its traffic analysis zones (TAZs) by {_in_words(used)}. "
        "Losses go by the households that they have."
    )
    return pd.concat(projected)


def _largest_first(base: Values, size: int) -> list[Weights]:
    """The `size` TAZs with the most jobs, then the next as many, and so on. Ties go by TAZ."""
    rank = np.argsort(np.argsort(-base, kind="stable"))
    return [
        Weights(f"the TAZs ranked {first + 1} to {first + size}", np.where(rank // size == first // size, base, 0))
        for first in range(0, len(base), size)
    ]


def _jobs_of_parts(
    parts: pd.DataFrame, taz_jobs: pd.DataFrame | None, sectors: list[str], ledger: Ledger
) -> pd.DataFrame:
    """Observed jobs as [(town, taz), sector], with all of a part's jobs under `total`. No row is NaN."""
    index = pd.MultiIndex.from_frame(parts[["geoid", "taz"]])
    if taz_jobs is None:
        ledger.record(Kind.NO_TAZ_JOBS)
        return pd.DataFrame(index=index)
    require_known_sectors(taz_jobs, "taz_jobs", sectors, "town_employment")
    if unknown := sorted(set(taz_jobs["taz"]) - set(parts["taz"])):
        raise InputError(
            f"taz_jobs: TAZ {some(unknown)} is not in taz, or is outside `states`. Add or remove it."
            + county_hint(parts)
        )
    wide = taz_jobs.pivot(index="taz", columns="sector", values="jobs")
    wide[ALL_SECTORS] = all_jobs(wide)
    absent = parts[~parts["taz"].isin(wide.index)]
    ledger.record(Kind.TAZ_WITHOUT_ROWS, absent["geoid"], "taz " + absent["taz"] + ", taz_jobs", after=0)
    record_split_tazs(parts, parts["taz"].map(wide[ALL_SECTORS]) * parts["share"], "jobs", ledger)
    return wide.reindex(parts["taz"]).fillna({ALL_SECTORS: 0}).mul(parts["share"].to_numpy(), axis=0).set_axis(index)


def taz_employment(
    parts: pd.DataFrame,
    town_employment: pd.DataFrame,
    taz_jobs: pd.DataFrame | None,
    decline_zones: int,
    ledger: Ledger,
) -> pd.DataFrame:
    observed = _jobs_of_parts(parts, taz_jobs, sorted(town_employment["sector"].unique()), ledger)
    # Town jobs may cover fewer counties than the TAZs do.
    covered = parts["geoid"].str[:5].isin(town_employment["geoid"].str[:5])
    if covered.any():
        ledger.record(Kind.PLACE_LEFT_OUT, parts["geoid"][~covered].str[:5].unique(), "TAZs without town employment")
        parts = parts[covered]

    projected, used = [], set()
    for tazs, rows, family in _towns(parts, town_employment, "town_employment", ledger):
        town, jobs = by_year_and_sector(rows), observed.loc[family.geoid].loc[tazs.index]
        values: dict[tuple[int, str], Values] = {}
        by_sector = None if taz_jobs is None else fill_from_totals(jobs, town.iloc[0], "taz_jobs", family)
        for sector in town.columns:
            start, at = town[sector].iloc[0], family.at(town.index[0], sector)
            for_growth = _supplied(tazs, "developable_acres", "households")
            if by_sector is None:
                base = allocate(np.zeros(len(tazs)), start, for_growth, at)
            else:
                for_growth[:0] = [Weights("base jobs", by_sector[sector]), Weights("all jobs", jobs[ALL_SECTORS])]
                base = scale_to(start, for_growth, at)
            used.add(_first_usable(for_growth))
            for year, total in town[sector].items():
                preferences = for_growth if total > start else _largest_first(base, decline_zones)
                values[year, sector] = allocate(base, total, preferences, family.at(year, sector))
        projected.append(job_rows(values, tazs.index).assign(geoid=family.geoid))
    placed = "jobs" if taz_jobs is None else "new jobs"
    ledger.describe(f"A town's {placed} go to its TAZs by {_in_words(used)}. Losses fall on those with the most.")
    return pd.concat(projected)
