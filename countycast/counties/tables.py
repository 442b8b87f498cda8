"""The tables of a release."""

from countycast.core.declaration import AGE, COUNTY, NAME, POPULATION, SEX, STATE, TOWN, YEAR, Column, Table, count
from countycast.core.release_tables import BOUNDARIES
from countycast.employment import tables as small_areas
from countycast.rates.tables import CALIBRATED_RATES, COUNTY_RATES, COUNTY_TRENDS
from countycast.scenarios import tables as scenarios

_NAME = Column(NAME.name, "text", "Name of the place, or its geoid where no input names it", optional=True, default="")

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
COUNTY_TOTALS = Table("county_totals", "County population.", (COUNTY, YEAR), (_NAME, POPULATION))
CALIBRATED_TOTALS = COUNTY_TOTALS.with_values(
    count("low", "Lower end of the 80% interval"),
    count("high", "Upper end of the 80% interval"),
    Column("interval_extrapolated", "flag", "Whether the year lies beyond the longest horizon back-tested"),
)
# The tables that have other columns under the method `calibrated`.
CALIBRATED = {table.name: table for table in (CALIBRATED_RATES, CALIBRATED_TOTALS)}
STATE_COHORTS = Table(
    "state_cohorts",
    "The sum of each state's projected counties, by sex and age.",
    (STATE, YEAR, SEX, AGE),
    (POPULATION,),
)
STATE_TOTALS = Table("state_totals", "The sum of each state's projected counties.", (STATE, YEAR), (POPULATION,))
TOWN_TOTALS = Table("town_totals", "Town population.", (TOWN, YEAR), (_NAME, POPULATION))

ADJUSTMENTS = Table(
    "adjustments",
    "Every fallback, imputation, cap and floor.",
    (),
    (
        Column("stage", "text", "Stage that made the adjustment"),
        Column("table", "text", "Table being built"),
        Column("kind", "text", "What was done; see [Adjustments](#kinds-of-adjustment)"),
        Column("geoid", "text", "Place, or empty where it concerns a whole input"),
        Column("cell", "text", "Which part: year, sex, age, sector, zone, TAZ or file; empty for all of the place"),
        Column("before", "number", "Value before; empty if there was none", nullable=True),
        Column("after", "number", "Value after; empty where no one number says it", nullable=True),
        Column("warning", "flag", "Whether `run` shows it as a warning"),
        Column("detail", "text", "The kind, in words"),
    ),
    may_be_empty=True,
)
CHECKS = Table(
    "checks",
    "The result of every expectation on every other table.",
    (
        Column("table", "text", "Table checked"),
        Column("suite", "text", "Suite, which is also the Dagster asset check"),
        Column("expectation", "text", "What must hold"),
    ),
    (
        Column("severity", "text", "An `error` blocks the release; a `warning` does not", allowed=("error", "warning")),
        Column("success", "flag", "Whether it held"),
        Column("observed", "text", "What was found"),
        Column("failing_keys", "text", "Up to five keys that failed, with their values"),
    ),
)

GIVABLE = {
    table.name: table for table in (COUNTY_RATES, COUNTY_COHORTS, COUNTY_TOTALS, TOWN_TOTALS, *small_areas.GIVABLE)
}
PUBLISHED = {
    table.name: table
    for table in (
        *GIVABLE.values(),
        *small_areas.DERIVED,
        *scenarios.DERIVED,
        COUNTY_TRENDS,
        COUNTY_COMPONENTS,
        STATE_COHORTS,
        STATE_TOTALS,
        BOUNDARIES,
        ADJUSTMENTS,
        CHECKS,
    )
}
