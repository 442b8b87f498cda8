"""The whole numbers that exports show."""

from collections.abc import Mapping

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from countycast.core.rounding import Figures, Rounding
from countycast.report import groups
from countycast.report.levels import RESIDENCE, Level, Measure, Tables, by_residence, keys, sum_to


def whole_counts(measures: Mapping[str, Measure], partly: bool = False) -> tuple[dict[str, Measure], list[str]]:
    """The rounded measures, and a note for each that cannot add up. With `partly`, TAZs need not fill their towns."""
    counts: dict[str, Measure] = {}
    notes = []
    for name, measure in measures.items():
        if name in counts:
            continue
        at_least = counts.get("households", {}) if name in ("population", "household_population") else {}
        if Level("part", RESIDENCE) in measure:
            at_least = at_least | {level._replace(detail=RESIDENCE): _housed(n) for level, n in at_least.items()}
        at_most = counts.get("population", {}) if name == "household_population" else {}
        # States go first, which makes each one a problem of its own.
        states = _round({level: measure[level] for level in (Level("state"), Level("region"))}, {}, {}, {})[0]
        rest = {level: figures for level, figures in measure.items() if level.place != "region"}
        rounded, gap = _round(rest, at_least, at_most, states, partly)
        counts[name] = rounded | states
        counts |= by_residence(rounded)
        if gap:
            notes.append(
                f"The project's given {name.replace('_', ' ')} figures miss their own totals by up to {gap:.3g}. "
                "They were not altered to fit."
            )
    return counts, notes


def _housed(households: pd.Series) -> pd.Series:
    """As a floor for people by residence: each household has someone in it."""
    floor = pd.concat({"household_population": households}, names=RESIDENCE)
    return floor.reorder_levels([*households.index.names[:-1], *RESIDENCE, "year"])


def whole_groups(tables: Tables, people: Measure, counted: Measure) -> dict[str, pd.DataFrame]:
    """School ages and races, by title, that add to the counties' people as they were `counted`."""
    bands, races = groups.school_ages(tables), groups.races(tables)
    if bands is None and races is None:
        return {}
    county, whole = (measure[Level("county")].droplevel("state") for measure in (people, counted))
    found = {}
    if bands is not None:
        broad = _split(bands[[groups.YOUNGEST, groups.SCHOOL_AGE, groups.ADULTS]], county, whole)
        school = _split(bands[list(groups.SCHOOL_BANDS)], bands[groups.SCHOOL_AGE], broad[groups.SCHOOL_AGE])
        found["School ages"] = broad.join(school)[bands.columns].assign(Total=broad.sum(axis=1))
    if races is not None:
        races = _split(races, county, whole)
        found["Race"] = races.assign(Total=races.sum(axis=1))
    return found


def _split(parts: pd.DataFrame, wholes: pd.Series, settled: pd.Series) -> pd.DataFrame:
    """Each row adds to its settled whole. A state's sum of a column stays within one, unless those forbid it."""
    rounding, width = Rounding(), parts.shape[1]
    by_state = parts.groupby([parts.index.get_level_values("geoid").str[:2], "year"])
    cells = rounding.add(parts.to_numpy().ravel())
    rows = rounding.add(wholes.reindex(parts.index), settled=settled.reindex(parts.index))
    states = rounding.add(by_state.sum().to_numpy().ravel(), len(parts) / by_state.ngroups)
    rounding.link(cells, rows, np.arange(len(parts)).repeat(width))
    state_of = np.add.outer(by_state.ngroup().to_numpy() * width, np.arange(width))
    rounding.link(cells, states, state_of.ravel(), optional=True)
    return pd.DataFrame(rounding.solve()[cells.at].reshape(-1, width), parts.index, parts.columns)


def _round(
    measure: Measure, at_least: Measure, at_most: Measure, settled: Measure, partly: bool = False
) -> tuple[Measure, float]:
    rounding, most, gaps = Rounding(), max(map(len, measure.values())), [0.0]

    def bound(bounds: Measure, level: Level, otherwise: float) -> object:
        return (
            bounds[level].reindex(measure[level].index).fillna(otherwise).to_numpy() if level in bounds else otherwise
        )

    # Every level weighs the same in all, so a total is moved from its nearest whole number less readily than a part.
    figures = {
        level: rounding.add(
            values, most / len(values), bound(at_least, level, 0), bound(at_most, level, np.inf), settled.get(level)
        )
        for level, values in measure.items()
    }
    for level, values in measure.items():
        for whole in filter(measure.__contains__, level.wholes()):
            own = values.index.to_frame(index=False)[keys(values, whole)]
            whole_of = measure[whole].index.get_indexer(
                pd.MultiIndex.from_frame(own) if own.shape[1] > 1 else own["year"]
            )
            parts = figures[level]
            if partly and (level.place, whole.place) == ("part", "town"):
                parts, whole_of = _with_the_rest(rounding, parts, figures[whole], whole_of)
            # A TAZ that spans towns is a third way to add up, which cannot always be met as well.
            missed = rounding.link(parts, figures[whole], whole_of, optional=whole.place == "taz")
            # Zones need not cover their county, nor need the towns that have households.
            if level.place != "zone" and level != ("county", RESIDENCE):
                gaps.extend(np.abs(missed))
    towns, cities = Level("town"), Level("place")
    city_of = _city_of(measure[towns], measure[cities]) if towns in measure and cities in measure else None
    if city_of is not None:
        rounding.link(figures[towns], figures[cities], city_of, optional=True)
    chosen = rounding.solve()
    rounded = {level: pd.Series(chosen[figures[level].at], values.index) for level, values in measure.items()}
    for level in rounded:
        if level.place == "taz":
            rounded[level] = sum_to(rounded[Level("part", level.detail)], level)
    if city_of is not None:
        sums = rounded[towns].groupby(city_of).sum().drop(-1, errors="ignore")
        rounded[cities].iloc[sums.index] = sums.to_numpy()
    return rounded, max(gaps)


def _with_the_rest(
    rounding: Rounding, parts: Figures, towns: Figures, town_of: NDArray[np.intp]
) -> tuple[Figures, NDArray[np.intp]]:
    """What a town has outside all TAZs is rounded as one more part, and shown nowhere."""
    placed = town_of >= 0
    outside = towns.values - np.bincount(town_of[placed], parts.values[placed], len(towns.at))
    short = np.flatnonzero(outside > 1e-4)
    rest = rounding.add(outside[short])
    return Figures(np.append(parts.at, rest.at), np.append(parts.values, rest.values)), np.append(town_of, short)


def _city_of(towns: pd.Series, cities: pd.Series) -> NDArray[np.intp]:
    """Each town's position among the cities that are made of whole towns, or -1. Both must show the same number.

    Such towns end in the city's code, or else one town has the very same figure.
    """
    town, city = (figures.rename("people").round(6).reset_index() for figures in (towns, cities))
    city["at"] = city.index
    town["place"] = town["state"] + town["town"].str[5:]
    coded = town.merge(city[["place", "year", "at"]], how="left")["at"]
    sums = town["people"].groupby(coded).transform("sum")
    coded = coded.where((sums - coded.map(city["people"])).abs() < 1e-4)
    same = ["state", "year", "people"]
    rest = city[~city["at"].isin(coded)].drop_duplicates(same)
    equal = town[same].merge(rest, how="left")["at"].where(coded.isna())
    return coded.fillna(equal.mask(equal.duplicated())).fillna(-1).to_numpy(np.intp)
