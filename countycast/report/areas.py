"""The figures behind the report's charts, for each area that a reader can pick."""

from collections.abc import Mapping
from typing import Any

import numpy as np
import pandas as pd

from countycast.core import age_structure
from countycast.core.cohorts import LABELS, Cohorts, to_array
from countycast.core.declaration import AGES, SEXES, STEP, age_label
from countycast.core.years import fewer_if_many
from countycast.report import groups
from countycast.report.levels import Level, Measure, Names, Tables, codes_of

Json = dict[str, Any]
INTERVAL = {"low": "80% interval, low", "high": "80% interval, high"}


class Areas:
    """The region, then its states if it has several, then its counties. Every array here has a row for each."""

    def __init__(self, measures: Mapping[str, Measure], names: Names) -> None:
        self.counties = codes_of(measures.values(), "county")
        states = sorted({county[:2] for county in self.counties})
        self.states = states if len(states) > 1 else []
        self.codes = ["", *self.states, *self.counties]
        region = f"All {len(self.counties):,} counties"
        if len(states) == 1:
            region = (
                f"{names(states[0])}, {len(self.counties)} counties" if self.counties[1:] else names(self.counties[0])
            )
        self.names = [region, *map(names, self.codes[1:])]

    def summed(self, counties: Cohorts, partly: bool = False) -> Cohorts:
        """With `partly`, a county without figures doesn't empty its state's."""
        codes = np.array([county[:2] for county in self.counties])
        wholes = [counties, *(counties[codes == state] for state in self.states)]
        if not partly:
            return np.concatenate([[group.sum(axis=0) for group in wholes], counties])
        sums = [np.where(np.isnan(group).all(axis=0), np.nan, np.nansum(group, axis=0)) for group in wholes]
        return np.concatenate([sums, counties])

    def by_year(self, figures: pd.Series, years: list[int]) -> Cohorts:
        """From figures indexed by county and year."""
        return figures.unstack("year").reindex(index=self.counties, columns=years).to_numpy(float)


def _numbers(values: Cohorts, decimals: int = 0) -> Any:
    rounded = np.round(np.nan_to_num(values), decimals)
    numbers = (rounded if decimals else rounded.astype(np.int64)).astype(object)
    numbers[np.isnan(values)] = None
    return numbers.tolist()


def series(rows: Mapping[str, Cohorts], columns: list[Any], decimals: int = 0) -> Json:
    """The chart draws all of `columns`, and the table under it has those that are `listed`."""
    return {
        "columns": columns,
        "listed": fewer_if_many(columns) if all(isinstance(column, int) for column in columns) else columns,
        "rows": [[name, _numbers(values, decimals)] for name, values in rows.items()],
    }


def chart_data(tables: Tables, measures: Mapping[str, Measure], areas: Areas, years: list[int]) -> Json:
    data: Json = {"codes": areas.codes, "names": areas.names}
    for name, detail in (("population", None), ("households", None), ("jobs", "sector"), ("scenarios", "scenario")):
        if name in measures:
            data[name] = _measure(measures[name], name, detail, areas)
    if "low" in tables.get("county_totals", ()):
        totals, larger = tables["county_totals"].set_index(["geoid", "year"]), 1 + len(areas.states)
        for end in ("low", "high"):
            ends = areas.summed(areas.by_year(totals[end], years))
            ends[: larger * (len(areas.counties) > 1)] = np.nan  # intervals don't add up
            if end in tables["state_totals"]:
                states = tables["state_totals"].pivot(index="geoid", columns="year", values=end)
                ends[bool(areas.states) : larger] = states.reindex(columns=years).to_numpy()
            data["population"]["rows"].append([INTERVAL[end], _numbers(ends)])
    if "population" in data:
        data["history"] = _history(tables, areas, years[0])
    if "county_cohorts" in tables:
        people = to_array(tables["county_cohorts"], "population", geoid=areas.counties, year=years)
        data |= _ages(areas.summed(people), years)
    if (bands := groups.school_ages(tables)) is not None:
        data["school"] = _by_group(bands[[*groups.SCHOOL_BANDS, groups.SCHOOL_AGE]], areas, years)
        data["adults"] = _by_group(bands[[groups.YOUNGEST, groups.SCHOOL_AGE, groups.ADULTS]], areas, years)
    if (races := groups.races(tables)) is not None:
        data["races"] = _by_group(races, areas, years)
    if "county_components" in tables:
        data["components"] = _components(tables["county_components"], areas)
        kinds = tables["county_migration"].set_index(["geoid", "year"])
        data["migration"] = _by_step({kind.title(): kinds[kind] for kind in kinds}, areas)
    return data


def _measure(measure: Measure, name: str, detail: str | None, areas: Areas) -> Json:
    totals = measure[Level("county")].droplevel("state")
    years = sorted(totals.index.unique("year").tolist())
    split = totals if detail == "scenario" else measure.get(Level("county", ("sector",)), totals[:0])
    parts = {}
    if detail and len(split):
        parts = {part: rows.groupby(level=["county", "year"]).sum() for part, rows in split.groupby(level=detail)}
    if detail != "scenario":
        parts["All sectors" if parts else name.title()] = totals
    rows = {part: areas.summed(areas.by_year(figures, years), partly=True) for part, figures in parts.items()}
    if detail == "scenario":
        rows = dict(sorted(rows.items(), key=lambda row: -row[1][0, -1]))
    return series(rows, years)


def _history(tables: Tables, areas: Areas, base_year: int) -> Json:
    """An area has a figure only for the years in which all of its parts have one."""
    if "county_history" in tables:
        index, people = groups.blocks(tables["county_history"], ["geoid", "year"], LABELS.size)
        totals = pd.Series(people.sum(axis=1), index)
    elif "town_population" in tables and "town_totals" in tables:
        towns = tables["town_population"].pivot(index="geoid", columns="year", values="population")
        towns = towns.reindex(tables["town_totals"]["geoid"].unique())
        totals = towns.groupby(towns.index.str[:5]).sum(skipna=False).stack()
    else:
        return series({}, [])
    years = sorted(year for year in totals.index.unique("year").tolist() if year <= base_year)
    return series({"Estimates": areas.summed(areas.by_year(totals, years))}, years)


def _ages(cohorts: Cohorts, years: list[int]) -> Json:
    people = cohorts.sum(axis=2)
    pyramid = {f"{sex.title()}, {years[at]}": cohorts[:, at, n] for at in (0, -1) for n, sex in enumerate(SEXES)}
    broad = {name: people[..., span].sum(axis=-1) for name, span in age_structure.BROAD_GROUPS.items()}
    ratios = {
        "Median age": age_structure.median_age(people),
        "65 and over per 100 aged 20 to 64": age_structure.dependency_ratio(people, "65 and over"),
        "Under 20 per 100 aged 20 to 64": age_structure.dependency_ratio(people, "Under 20"),
    }
    born = np.stack([age_structure.generations(people[:, n], year) for n, year in enumerate(years)], axis=1)
    generations = {name: born[..., n] for n, name in enumerate(age_structure.GENERATIONS) if born[..., n].max() >= 0.5}
    return {
        "pyramid": series(pyramid, list(map(age_label, AGES))),
        "ages": series(broad, years),
        "ratios": series(ratios, years, 1),
        "generations": series(generations, years),
    }


def _by_group(people: pd.DataFrame, areas: Areas, years: list[int]) -> Json:
    return series({name: areas.summed(areas.by_year(people[name], years)) for name in people}, years)


def _components(components: pd.DataFrame, areas: Areas) -> Json:
    sums = components.groupby(["geoid", "year"]).sum(numeric_only=True)
    flows = {
        "Births": sums["births"],
        "Deaths": -sums["deaths"],
        "Net migration": sums["in_migrants"] - sums["out_migrants"],
        "College turnover and scaling": sums["other"],
        "Change": sums["population"] - sums["start"],
    }
    if sums["other"].abs().max() < 0.5:
        del flows["College turnover and scaling"]
    return _by_step(flows, areas)


def _by_step(flows: Mapping[str, pd.Series], areas: Areas) -> Json:
    """The steps need not end in published years."""
    ends = sorted({year for flow in flows.values() for year in flow.index.unique("year").tolist()})
    rows = {name: areas.summed(areas.by_year(flow, ends)) for name, flow in flows.items()}
    return series(rows, [f"{year - STEP}-{year % 100:02d}" for year in ends])
