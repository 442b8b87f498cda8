"""The demo's births and deaths as CDC WONDER exports, with small counts withheld both ways."""

from collections.abc import Sequence
from typing import Any

from raw.make_demo.country import STATES, YEARS, County
from raw.make_demo.files import Files, delimited

_Ages = tuple[str, str, slice]
_FIVE_YEAR: list[_Ages] = [(f"{a}-{a + 4} years", f"{a}-{a + 4}", slice(a, a + 5)) for a in range(5, 100, 5)]
_DEATH_AGES = [("< 1 year", "1", slice(0, 1)), ("1-4 years", "1-4", slice(1, 5)), *_FIVE_YEAR]
_DEATH_AGES.append(("100+ years", "100+", slice(100, None)))
_NAMED_IN_NATALITY = 100_000


def _export(labels: Sequence[str], measures: list[str], rows: list[list[Any]], show_small: bool, mark: str) -> str:
    header = ["Notes", *(column for label in labels for column in (label, f"{label} Code")), *measures]
    lines = [header]
    for *cells, count, population in rows:
        if count > 9 or show_small:
            lines.append(["", *cells, "Suppressed" if 0 < count <= 9 else count, population])
    footer = [
        "---",
        f"Dataset: Made-up {measures[0].lower()}, {YEARS[0]}-{YEARS[-1]}",
        "Query Parameters:",
        f"Year: {'; '.join(map(str, YEARS))}",
        f"Group By: {'; '.join(labels)}",
        "Show Totals: False",
        f"Show Zero Values: {show_small}",
        f"Show Suppressed: {show_small}",
        "---",
    ]
    return delimited([*lines, *([line] for line in footer)], mark, quote_text=True)


def _deaths(place: list[Any], parts: Sequence[County], years: Sequence[int]) -> list[list[Any]]:
    rows = []
    for label, code, ages in _DEATH_AGES:
        for at, sex in enumerate(["Male", "Female"]):
            deaths = sum(int(part.deaths[year][at, ages].sum()) for part in parts for year in years)
            people = sum(int(part.people[year][at, ages].sum()) for part in parts for year in years)
            rows.append([*place, label, code, sex, sex[0], deaths, "Not Applicable" if ages.start >= 85 else people])
    return rows


def _births(place: list[Any], parts: Sequence[County]) -> list[list[Any]]:
    rows = []
    for label, code, ages in _FIVE_YEAR[2:9]:
        births = sum(int(part.births[year][ages].sum()) for part in parts for year in YEARS)
        women = sum(int(part.people[year][1, ages].sum()) for part in parts for year in YEARS)
        rows.append([*place, label, code, births, "Not Available" if ages.start >= 45 else women])
    return rows


def wonder_files(counties: list[County]) -> Files:
    state_deaths, county_deaths, state_births, county_births = [], [], [], []
    for state, name in STATES.items():
        members = [county for county in counties if county.geoid[:2] == state]
        for year in YEARS:
            state_deaths += _deaths([name, state, str(year), str(year)], members, [year])
        state_births += _births([name, state], members)
        for county in members:
            county_deaths += _deaths([county.label, county.geoid], [county], YEARS)
            if county.size >= _NAMED_IN_NATALITY:
                county_births += _births([county.label, county.geoid], [county])
        small = [county for county in members if county.size < _NAMED_IN_NATALITY]
        county_births += _births([f"Unidentified Counties, {name}", f"{state}999"], small)
    cohort, deaths, births = ["Five-Year Age Groups", "Sex"], ["Deaths", "Population"], ["Births", "Female Population"]
    return {
        "deaths-state.txt": _export(["State", "Year", *cohort], deaths, state_deaths, False, "\t"),
        "deaths-county.csv": _export(["County", *cohort], deaths, county_deaths, True, ","),
        "births-state.csv": _export(["State of Residence", "Age of Mother 9"], births, state_births, True, ","),
        "births-county.csv": _export(["County of Residence", "Age of Mother 9"], births, county_births, True, ","),
    }
