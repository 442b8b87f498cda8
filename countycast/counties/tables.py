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
CALIBRATED_TOTALS = COUNTY_TOTALS.with_values(
    count("low", "Lower end of the 80% interval"),
    count("high", "Upper end of the 80% interval"),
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
