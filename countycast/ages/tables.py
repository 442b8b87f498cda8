"""The tables of the ages stage."""

from countycast.core.declaration import COUNTY, OPEN_AGE, POPULATION, SEX, YEAR, Column, Table

SINGLE_AGE = Column("age", "integer", "Age; 85 is 85 and over", "years", low=0, high=OPEN_AGE)
SINGLE_AGES = Table(
    "single_ages",
    "July 1 population estimates by county, sex and single year of age.",
    (COUNTY, YEAR, SEX, SINGLE_AGE),
    (POPULATION,),
)
COUNTY_AGES = Table(
    "county_ages", "County population by sex and single year of age.", (COUNTY, YEAR, SEX, SINGLE_AGE), (POPULATION,)
)
