"""The tables of the races stage."""

from countycast.core.declaration import AGE, COUNTY, POPULATION, SERIES, SEX, YEAR, Column, Table

RACES = ("american_indian", "asian", "black", "hispanic", "pacific_islander", "two_or_more", "white")
RACE = Column("race", "text", "`hispanic`, or the race of those who are not", allowed=RACES)
RACE_POPULATION = Table(
    "race_population",
    "July 1 population estimates by county, race, sex and age.",
    (COUNTY, YEAR, RACE, SEX, AGE),
    (POPULATION, SERIES),
)
COUNTY_RACES = Table(
    "county_races", "County population by race, sex and age.", (COUNTY, YEAR, RACE, SEX, AGE), (POPULATION,)
)
