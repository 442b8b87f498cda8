"""The demo in the layouts of the Census Bureau's estimates and projections."""

from typing import Any

import numpy as np

from raw.make_demo.country import BIRTH_RATE, DEATH_RATE, STATES, YEARS, County, age_structure, next_year
from raw.make_demo.files import Files, records

_NATION = 9_000_000


def _place(county: County, level: str = "050") -> dict[str, Any]:
    return {"SUMLEV": level, "STATE": county.geoid[:2], "COUNTY": county.geoid[2:]}


def _agesex(counties: list[County]) -> str:
    groups = {f"AGE{age}{age + 4}": slice(age, age + 5) for age in range(0, 85, 5)} | {"AGE85PLUS": slice(85, None)}
    overlapping = {"UNDER5": slice(0, 5), "AGE1824": slice(18, 25), "AGE65PLUS": slice(65, None)}
    rows = []
    for county in counties:
        for code, year in enumerate([YEARS[0], *YEARS], 1):  # code 1 is the April base
            people = county.people[year]
            row = _place(county) | {"STNAME": STATES[county.geoid[:2]], "CTYNAME": county.label, "YEAR": code}
            row |= {"POPESTIMATE": people.sum(), "POPEST_MALE": people[0].sum(), "POPEST_FEM": people[1].sum()}
            for name, ages in (overlapping | groups).items():
                men, women = people[:, ages].sum(axis=1)
                row |= {f"{name}_TOT": men + women, f"{name}_MALE": men, f"{name}_FEM": women}
            rows.append(row)
    return records(rows)


def _components(counties: list[County]) -> str:
    rows = []
    for state, state_name in STATES.items():
        members = [county for county in counties if county.geoid[:2] == state]
        whole = {"SUMLEV": "040", "STATE": state, "COUNTY": "000"}
        for place, name, parts in [(whole, state_name, members), *((_place(c), c.label, [c]) for c in members)]:
            people, births, deaths = (
                np.array([sum(getattr(part, what)[year].sum() for part in parts) for year in YEARS])
                for what in ("people", "births", "deaths")
            )
            # Each year's events are those since the July before; the first year has three months.
            births, deaths = (np.r_[events[0] // 4, events[:-1]] for events in (births, deaths))
            migration = np.diff(people, prepend=people[0]) - births + deaths
            columns = {"POPESTIMATE": people, "BIRTHS": births, "DEATHS": deaths, "NETMIG": migration}
            series = {f"{label}{year}": values[n] for label, values in columns.items() for n, year in enumerate(YEARS)}
            rows.append(place | {"STNAME": state_name, "CTYNAME": name} | series)
    return records(rows)


# Town: a place in it, and that place's share of the town.
CITY_PARTS = {
    "0300100010": ("00100", "Alderport", 1.0),
    "0300100020": ("00200", "Twinford", 0.4),
    "0300100030": ("00200", "Twinford", 0.25),
    "0700100020": ("00100", "Marchgate", 0.3),
    "0700300010": ("00100", "Marchgate", 0.2),
}


def _towns(counties: list[County]) -> str:
    rows = []
    for county in counties:
        by_year = {year: county.town_people(year) for year in YEARS}
        places = [("050", "00000", county.label, [county.people[year].sum() for year in YEARS])]
        places += [("061", town[0][5:], town[1], [by_year[year][town] for year in YEARS]) for town in by_year[YEARS[0]]]
        for town, (place, name, share) in CITY_PARTS.items():
            for whole in (whole for whole in by_year[YEARS[0]] if whole[0] == town):
                part = [round(share * (1 + 0.004 * n * (share < 1)) * by_year[y][whole]) for n, y in enumerate(YEARS)]
                places.append(("071", place + town[5:], f"{name} city (made up)" + " (pt.)" * (share < 1), part))
        for level, code, name, people in places:
            row = _place(county, level) | {
                "PLACE": code[:-5] or "00000",
                "COUSUB": code[-5:],
                "CONCIT": "00000",
                "PRIMGEO_FLAG": 0,
            }
            row |= {"FUNCSTAT": "A", "NAME": name, "STNAME": STATES[county.geoid[:2]], "ESTIMATESBASE2020": people[0]}
            rows.append(row | {f"POPESTIMATE{year}": count for year, count in zip(YEARS, people, strict=True)})
    return records(rows)


def _national_projection() -> str:
    people, rows = _NATION * age_structure(), []
    for year in range(2022, 2056):
        men, women = np.rint(people).astype(int)
        for sex, ages in enumerate([men + women, men, women]):
            row = {"SEX": sex, "ORIGIN": 0, "RACE": 0, "YEAR": year, "TOTAL_POP": ages.sum()}
            rows.append(row | {f"POP_{age}": count for age, count in enumerate(ages)})
        people = next_year(people * 1.003, (people[1] * BIRTH_RATE).sum(), people * DEATH_RATE)
    return records(rows)


def census_files(counties: list[County]) -> Files:
    return {
        "cc-est2024-agesex.csv": _agesex(counties),
        "co-est2024-alldata.csv": _components(counties),
        "sub-est2024.csv": _towns(counties),
        "town-limits.csv": records([{"geoid": "0700100", "year": 2044, "high": 20_500}]),
        "np2023_d1_mid.csv": _national_projection(),
    }
