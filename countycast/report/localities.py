"""The figures behind the charts of the towns and cities that a reader can find."""

from collections.abc import Mapping

import pandas as pd

from countycast.core.geography import STATE_POSTAL
from countycast.report.areas import INTERVAL, Json, series
from countycast.report.levels import Level, Measure, Names, Tables, codes_of
from countycast.report.listings import ALL_SECTORS, MEASURES


def twins(tables: Tables) -> dict[str, str]:
    """For each city that is one town, in name and in every figure, that town. It is then offered only once."""
    if not len(tables.get("place_totals", ())):
        return {}
    towns, cities = (
        rows.set_index(["geoid", "name", "year"]).filter(["population", *INTERVAL]).round().unstack()
        for rows in (tables["town_totals"], tables["place_totals"])
    )

    def marks(wide: pd.DataFrame) -> dict[str, tuple[object, ...]]:
        rows = zip(wide.index, wide.to_numpy().tolist(), strict=True)
        return {code: (code[:2], name, *figures) for (code, name), figures in rows}

    town_of = {mark: code for code, mark in marks(towns).items()}
    return {code: town_of[mark] for code, mark in marks(cities).items() if mark in town_of}


def local_data(
    tables: Tables, measures: Mapping[str, Measure], names: Names, base_year: int, left_out: Mapping[str, str]
) -> list[Json]:
    """The cities, then the towns, each in the shape of the counties' chart data."""
    found = []
    for place in ("place", "town"):
        if codes := [code for code in codes_of(measures.values(), place) if code not in left_out]:
            data: Json = {"codes": codes, "names": list(map(names, codes))}
            for name in ("population", "households", "jobs"):
                if Level(place) in measures.get(name, {}):
                    data[name] = _by_year(_rows(tables, measures[name], name, place), codes)
            data["history"] = _by_year(_history(tables, place, base_year), codes)
            # A city's state or a town's county, and both names of the state, since a reader may type either.
            data["within"] = {whole: names(whole) for whole in sorted({code[:-5] for code in codes})}
            data["states"] = {
                whole[:2]: f"{names(whole[:2])} {STATE_POSTAL.get(whole[:2], '')}" for whole in data["within"]
            }
            found.append(data)
    return found


def _rows(tables: Tables, measure: Measure, name: str, place: str) -> dict[str, pd.Series]:
    sectors = measure.get(Level(place, ("sector",)))
    rows = {} if sectors is None else dict(list(sectors.groupby(level="sector")))
    rows[ALL_SECTORS if rows else MEASURES[name]] = measure[Level(place)]
    rows = {label: figures.groupby(level=[place, "year"]).sum() for label, figures in rows.items()}
    if name == "population":
        totals = tables[f"{place}_totals"].set_index(["geoid", "year"])
        rows |= {label: totals[end] for end, label in INTERVAL.items() if end in totals}
    return rows


def _history(tables: Tables, place: str, base_year: int) -> dict[str, pd.Series]:
    """A city is the sum of its parts in towns."""
    if (rows := tables.get(f"{place}_population")) is None:
        return {}
    rows = rows[rows["year"] <= base_year]
    return {"Estimates": rows.groupby(["place" if place == "place" else "geoid", "year"])["population"].sum()}


def _by_year(rows: Mapping[str, pd.Series], codes: list[str]) -> Json:
    """From figures indexed by code and year."""
    years = sorted({year for figures in rows.values() for year in figures.index.unique("year").tolist()})
    wide = {label: figures.unstack("year").reindex(index=codes, columns=years) for label, figures in rows.items()}
    return series({label: figures.to_numpy(float) for label, figures in wide.items()}, years)
