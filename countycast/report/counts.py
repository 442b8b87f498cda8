"""The whole numbers that exports show."""

from collections.abc import Mapping

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from countycast.core.rounding import Rounding
from countycast.report.levels import Level, Measure, keys, sum_to


def whole_counts(measures: Mapping[str, Measure]) -> tuple[dict[str, Measure], list[str]]:
    """The rounded measures, and a note for each that cannot add up."""
    counts: dict[str, Measure] = {}
    notes = []
    for name, measure in measures.items():
        at_least = counts.get("households", {}) if name in ("population", "household_population") else {}
        at_most = counts.get("population", {}) if name == "household_population" else {}
        # States go first, which makes each one a problem of its own.
        states = _round({level: measure[level] for level in (Level("state"), Level("region"))}, {}, {}, {})[0]
        rest = {level: figures for level, figures in measure.items() if level.place != "region"}
        rounded, gap = _round(rest, at_least, at_most, states)
        counts[name] = rounded | states
        if gap:
            notes.append(
                f"The project's given {name.replace('_', ' ')} figures miss their own totals by up to {gap:.3g}. "
                "They were not altered to fit."
            )
    return counts, notes


def _round(measure: Measure, at_least: Measure, at_most: Measure, settled: Measure) -> tuple[Measure, float]:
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
            # A TAZ that spans towns is a third way to add up, which cannot always be met as well.
            missed = rounding.link(figures[level], figures[whole], whole_of, optional=whole.place == "taz")
            gaps.extend(np.abs(missed) if level.place != "zone" else ())  # zones need not cover their county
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
