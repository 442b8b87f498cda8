"""The demo's people by race, in the layout of cc-est alldata. It ends a year behind the other estimates."""

import numpy as np

from raw.make_demo.country import AGE, STATES, STUDENT_AGES, YEARS, Counts, County
from raw.make_demo.files import Files, records

# Column: the group's size beside the whites among those born in 2000, and its growth with each later year of birth.
_GROUPS = {
    "NHWA": (1.0, 0.0),
    "NHBA": (0.16, 0.006),
    "NHIA": (0.012, 0.003),
    "NHAA": (0.07, 0.012),
    "NHNA": (0.002, 0.008),
    "NHTOM": (0.04, 0.025),
    "H": (0.2, 0.018),
}


def _by_race(county: County, year: int) -> Counts:
    """[race, sex, age group], adding to the county's cohorts exactly."""
    sizes = np.array([size * np.exp(growth * (year - AGE - 2000)) for size, growth in _GROUPS.values()])
    sizes[1:] *= (county.size / 200_000) ** 0.25  # larger counties are more mixed
    if county.students:
        sizes[list(_GROUPS).index("NHAA")] *= 1 + 4 * STUDENT_AGES / STUDENT_AGES.max()
    people = (sizes / sizes.sum(axis=0))[:, None] * county.people[year]
    edges = np.rint(np.add.reduceat(people, range(0, 90, 5), axis=2).cumsum(axis=0)).astype(int)
    return np.diff(edges, axis=0, prepend=0)


def race_files(counties: list[County]) -> Files:
    rows = []
    for county in counties:
        place = {"SUMLEV": "050", "STATE": county.geoid[:2], "COUNTY": county.geoid[2:]}
        place |= {"STNAME": STATES[county.geoid[:2]], "CTYNAME": county.label}
        for code, year in enumerate(YEARS[:-1], 2):  # code 1, the April base, is left out
            people = _by_race(county, year)
            for group, counts in enumerate([people.sum(axis=2), *np.moveaxis(people, 2, 0)]):
                row = place | {"YEAR": code, "AGEGRP": group, "TOT_POP": counts.sum()}
                for name, (men, women) in zip(["TOT", *_GROUPS], [counts.sum(axis=0), *counts], strict=True):
                    row |= {f"{name}_MALE": men, f"{name}_FEMALE": women}
                rows.append(row)
    return {"cc-est2023-alldata.csv": records(rows)}
