"""Town households and jobs shared out to TAZs."""

from collections.abc import Iterator, Sequence

import numpy as np
import pandas as pd

from countycast.core.allocator import Family, Values, Weights, allocate, allocate_each, scale_to
from countycast.core.declaration import ALL_SECTORS
from countycast.core.errors import InputError, some
from countycast.core.ledger import Kind, Ledger
from countycast.employment.sectors import fill_from_totals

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


def _in_words(bases: set[str], *last: str) -> str:
    order = [*(basis for basis in _IN_WORDS if basis not in last), *last]
    return ", or failing that by ".join(_IN_WORDS[basis] for basis in order if basis in bases)


def _supplied(parts: pd.DataFrame, *columns: str) -> list[Weights]:
    """The bases that the town has. Passing over one that nobody supplied is no fallback."""
    return [Weights(_BASES[name], values) for name in columns if not np.isnan(values := parts[name].to_numpy()).all()]


def _towns(
    parts: pd.DataFrame, totals: pd.DataFrame, source: str, ledger: Ledger
) -> Iterator[tuple[pd.DataFrame, pd.DataFrame, Family]]:
    """Each town that appears in `taz`: its TAZs, its rows of `totals`, which are indexed by town, and its family."""
    orphans = parts[~parts["geoid"].isin(towns := totals.index.unique("geoid"))]
    if len(orphans):
        raise InputError(
            f"taz: town {some(orphans['geoid'].unique())} (TAZ {some(orphans['taz'], 3)}) is not in {source}. "
            "Correct the code, map it under [recode], or add the town's figures."
        )
    neighbours = towns[towns.str[:5].isin(parts["geoid"].str[:5]) & ~towns.isin(parts["geoid"])]
    ledger.record(Kind.PLACE_LEFT_OUT, neighbours, "town without TAZs")
    by_town = totals.groupby("geoid").indices
    for town, tazs in parts.sort_values("taz").set_index("taz").groupby("geoid"):
        yield tazs, totals.iloc[by_town[town]], Family(ledger, town, "taz", tazs.index.tolist())


def taz_households(parts: pd.DataFrame, town_households: pd.DataFrame, ledger: Ledger) -> pd.DataFrame:
    if len(blank := parts["taz"][parts["households"].isna()]):
        raise InputError(f"taz: TAZ {some(blank)} has no households. Give a number (0 for none), or add `blocks`.")
    wide = town_households.pivot(index="geoid", columns="year", values="households")
    projected, used, years = [], set(), wide.columns.tolist()
    for tazs, rows, family in _towns(parts, wide, "town_households", ledger):
        totals = rows.to_numpy()[0]
        base = scale_to(totals[0], _supplied(tazs, "households", "developable_acres"), family.at(years[0]))
        by_base = Weights(_BASES["households"], base)
        for_growth = [*_supplied(tazs, "weight", "room", "developable_acres"), by_base]
        used.add(_first_usable(for_growth))
        cells = [(year,) for year in years]
        values = _over_time(
            base, totals, totals > base.sum(), for_growth, [by_base], family, cells, tazs["room"].to_numpy()
        )
        projected.append((family, values.T))
    ledger.describe(
        f"A town's new households go to its traffic analysis zones (TAZs) by {_in_words(used)}. "
        "Losses go by the households that they have."
    )
    return _tidy(projected, "households", year=years)


def _over_time(
    base: Values,
    totals: Values,
    grows: np.ndarray,
    for_growth: list[Weights],
    for_decline: list[Weights],
    family: Family,
    cells: Sequence[tuple[object, ...]],
    room: Values | None = None,
) -> Values:
    """The TAZs' values as [year, TAZ]."""
    values = np.empty((len(totals), len(base)))
    for which, preferences in ((np.flatnonzero(grows), for_growth), (np.flatnonzero(~grows), for_decline)):
        if len(which):
            values[which] = allocate_each(
                base, totals[which], preferences, family, [cells[n] for n in which.tolist()], room
            )
    return values


def _tidy(projected: list[tuple[Family, Values]], value: str, **axes: Sequence[object]) -> pd.DataFrame:
    """Towns' arrays of [TAZ, *axes] as one table. It is made in key order, since sorting it is slow."""
    parts = pd.DataFrame(
        [(taz, family.geoid) for family, _ in projected for taz in family.children], columns=["taz", "geoid"]
    ).sort_values(["taz", "geoid"])
    cells = pd.MultiIndex.from_product(list(axes.values()), names=list(axes)).to_frame(index=False)
    values = np.concatenate([values for _, values in projected])[parts.index]
    part, cell = np.divmod(np.arange(values.size), len(cells))
    columns = {name: frame[name].array.take(at) for frame, at in ((parts, part), (cells, cell)) for name in frame}
    return pd.DataFrame(columns | {value: values.ravel()}, copy=False)


def _largest_first(base: Values, size: int) -> list[Weights]:
    """The `size` TAZs with the most jobs, then the next as many, and so on. Ties go by TAZ."""
    rank = np.argsort(np.argsort(-base, kind="stable"))
    return [
        Weights(f"the TAZs ranked {first + 1} to {first + size}", np.where(rank // size == first // size, base, 0))
        for first in range(0, len(base), size)
    ]


def taz_employment(
    parts: pd.DataFrame, town_employment: pd.DataFrame, observed: pd.DataFrame, decline_zones: int, ledger: Ledger
) -> pd.DataFrame:
    """`observed` is as `observed_jobs` gives it, and has no columns if no jobs are known."""
    # Town jobs may cover fewer counties than the TAZs do.
    covered = parts["geoid"].str[:5].isin(town_employment["geoid"].str[:5].unique())
    if covered.any():
        ledger.record(Kind.PLACE_LEFT_OUT, parts["geoid"][~covered].str[:5].unique(), "TAZs without town employment")
        parts = parts[covered]

    wide = town_employment.pivot(index=["geoid", "year"], columns="sector", values="jobs")
    years, sectors = wide.index.unique("year").tolist(), wide.columns.tolist()
    observed = observed.sort_index()
    of_town, observed = observed.groupby("geoid").indices, observed.droplevel("geoid")
    projected, used = [], set()
    for tazs, rows, family in _towns(parts, wide, "town_employment", ledger):
        town, jobs = rows.to_numpy(), observed.iloc[of_town[family.geoid]]
        by_sector = None if jobs.empty else fill_from_totals(jobs, rows.iloc[0], "taz_jobs", family).to_numpy()
        otherwise = _supplied(tazs, "households", "developable_acres")
        values = np.empty((len(tazs), len(years), len(sectors)))
        for n, sector in enumerate(sectors):
            totals, at, for_growth = town[:, n], family.at(years[0], sector), otherwise
            if by_sector is None:
                base = allocate(np.zeros(len(tazs)), totals[0], for_growth, at)
            else:
                for_growth = [
                    Weights("base jobs", by_sector[:, n]),
                    Weights("all jobs", jobs[ALL_SECTORS].to_numpy()),
                    *otherwise,
                ]
                base = scale_to(totals[0], for_growth, at)
            used.add(_first_usable(for_growth))
            cells, for_decline = [(year, sector) for year in years], _largest_first(base, decline_zones)
            values[:, :, n] = _over_time(base, totals, totals > totals[0], for_growth, for_decline, family, cells).T
        projected.append((family, values))
    placed, bases = "jobs" if observed.empty else "new jobs", _in_words(used, "acres", "equal shares")
    ledger.describe(f"A town's {placed} go to its TAZs by {bases}. Losses fall on those with the most.")
    return _tidy(projected, "jobs", year=years, sector=sectors)
