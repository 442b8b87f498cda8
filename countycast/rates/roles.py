"""The input roles of the rates stage."""

from countycast.core.declaration import (
    AGE,
    COUNTY,
    NAME,
    OLDEST,
    POPULATION,
    SERIES,
    SEX,
    YEAR,
    Column,
    Table,
    count,
    geoid,
)

ACS_BANDS = (1, 5, 18, *range(20, 80, 5))

_PLACE = geoid("State or county FIPS code", 2, 5)
_YEARS = Column("years", "integer", "Years pooled, ending in `year`", low=1, high=60).or_absent(1)
_AGE_SPAN = (
    Column("age_from", "integer", "Youngest age counted", "years", low=0, high=OLDEST).or_absent(),
    Column("age_to", "integer", f"Oldest age counted; {OLDEST} if open", "years", low=0, high=OLDEST).or_absent(),
)
_VITAL_DETAIL = (
    Column("withheld", "integer", "Cells of 0 to 9 that the count leaves out", "cells", low=0).or_absent(0),
    count("population", "The agency's own denominator, summed over the pooled years", "person-years").or_absent(),
)

POPULATION_ESTIMATES = Table(
    "population",
    "July 1 population estimates by county, sex and age.",
    (_PLACE, YEAR, SEX.or_empty(), AGE.or_empty()),
    (POPULATION, NAME.or_absent(), SERIES),
)
COMPONENTS = Table(
    "components",
    "Yearly totals of births, deaths and net migration. Empty in a decade's first year, which has only three months.",
    (_PLACE, YEAR),
    (
        POPULATION,
        count("births", "Births in the year to July 1").or_empty(),
        count("deaths", "Deaths in the year to July 1").or_empty(),
        Column("net_migration", "number", "Arrivals less departures", "people", nullable=True),
        NAME.or_absent(),
        Column(
            "international_migration", "number", "The part of `net_migration` that is with other countries", "people"
        ).or_absent(),
        SERIES,
    ),
)
NATIONAL_PROJECTION = Table(
    "national_projection", "The nation's projected population by sex and age.", (YEAR, SEX, AGE), (POPULATION,)
)
BIRTHS = Table(
    "births",
    "Births by the mother's age. Geoid 00 is the nation.",
    (_PLACE, YEAR, _YEARS, AGE.or_empty(), *_AGE_SPAN),
    (count("births", "Births in all the pooled years; empty if withheld").or_empty(), *_VITAL_DETAIL),
)
DEATHS = Table(
    "deaths",
    "Deaths from all causes by sex and age. Geoid 00 is the nation.",
    (_PLACE, YEAR, _YEARS, SEX.or_empty(), AGE.or_empty(), *_AGE_SPAN),
    (count("deaths", "Deaths in all the pooled years; empty if withheld").or_empty(), *_VITAL_DETAIL),
)
MIGRATION = Table(
    "migration",
    "People who moved across a county line in one year, by age band or by sex.",
    (
        geoid("State, county, town or tract code; only states and counties are used", 2, 5, 10, 11),
        YEAR,
        _YEARS,
        Column("direction", "text", "`in` or `out`", allowed=("in", "out")),
        SEX.or_empty(),
        Column("age", "age", "Lower bound of the ACS age band", "years", nullable=True, allowed=ACS_BANDS),
    ),
    (
        count("movers", "Mean yearly movers, arrivals from abroad included; empty if withheld").or_empty(),
        count("population", "The table's own population").or_empty(),
    ),
)
COLLEGE = Table(
    "college",
    "College students by county of campus. A cohort without a row has none.",
    (COUNTY, SEX, AGE),
    (
        count("population", "Students who attend in person; for `maine-2016`, dormitory residents"),
        count("enrolled", "All students, distance learners included").or_absent(),
        count("entrants_out_of_state", "Yearly entrants from other states and abroad").or_absent(0.0),
        count("entrants_in_state", "Yearly entrants to four-year colleges from the same state").or_absent(0.0),
        count("completers", "Yearly completers of a degree").or_absent(0.0),
    ),
    may_be_empty=True,
)
