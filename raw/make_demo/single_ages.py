"""The demo in the layout of the Census Bureau's estimates by single year of age."""

from countycast.core.declaration import OPEN_AGE
from raw.make_demo.country import YEARS, County
from raw.make_demo.files import Files, records


def single_age_files(counties: list[County]) -> Files:
    rows = []
    for county in counties:
        place = {"SUMLEV": "050", "STATE": county.geoid[:2], "COUNTY": county.geoid[2:], "CTYNAME": county.label}
        for code, year in enumerate([YEARS[0], *YEARS], 1):  # code 1 is the April base
            for age in range(OPEN_AGE + 1):
                men, women = county.people[year][:, age : None if age == OPEN_AGE else age + 1].sum(axis=1)
                counts = {"TOT_POP": men + women, "TOT_MALE": men, "TOT_FEMALE": women}
                rows.append(place | {"YEAR": code, "AGE": age} | counts)
    return {"cc-est2024-syasex.csv": records(rows)}
