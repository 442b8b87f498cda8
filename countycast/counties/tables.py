"""The tables of the counties stage."""

from countycast.core.declaration import (
    AGE,
    COUNTY,
    PLACE_NAME,
    POPULATION,
    SEX,
    STATE,
    YEAR,
    Column,
    Table,
    count,
)

COUNTY_COMPONENTS = Table(
    "county_components",
    "Components of change of each cohort. `year` and `age` are at the end of the step, so the base year has no rows.",
    (COUNTY, YEAR, SEX, AGE),
    (
        count("start", "The same people five years earlier"),
        count("births", "Born during the step"),
        count("deaths", "Died during the step"),
        count("in_migrants", "Moved in"),
        count("out_migrants", "Moved out"),
        Column("other", "number", "College turnover, and scaling to given county totals", "people"),
        count("population", "start + births - deaths + in_migrants - out_migrants + other"),
    ),
)
COUNTY_COHORTS = Table("county_cohorts", "County population by sex and age.", (COUNTY, YEAR, SEX, AGE), (POPULATION,))
COUNTY_TOTALS = Table("county_totals", "County population.", (COUNTY, YEAR), (PLACE_NAME, POPULATION))
INTERVAL = (
    count("low", "Lower end of the 80% interval"),
    count("high", "Upper end of the 80% interval"),
)
CALIBRATED_TOTALS = COUNTY_TOTALS.with_values(
    *INTERVAL,
    Column("interval_extrapolated", "flag", "Whether the year lies beyond the longest horizon back-tested"),
)
STATE_COHORTS = Table(
    "state_cohorts",
    "The sum of each state's projected counties, by sex and age.",
    (STATE, YEAR, SEX, AGE),
    (POPULATION,),
)
STATE_TOTALS = Table("state_totals", "The sum of each state's projected counties.", (STATE, YEAR), (POPULATION,))


STATE_PROJECTION = Table(
    "state_projection",
    "An adopted projection of each state's total, to control counties to.",
    (STATE, YEAR),
    (POPULATION,),
)
CALIBRATED_STATE_TOTALS = STATE_TOTALS.with_values(*INTERVAL)
COUNTY_MIGRATION = Table(
    "county_migration",
    "Net migration in the five years to `year`, by kind. The three add to arrivals less departures.",
    (COUNTY, YEAR),
    (
        Column("international", "number", "With other countries", "people"),
        Column("retiree", "number", "Within the country, of those 65 and over at the step's end", "people"),
        Column("economic", "number", "Within the country, of everyone younger", "people"),
    ),
)
