"""The tables of the rates stage. `county_rates`, which joins them, and `county_trends` are published."""

from dataclasses import replace

from countycast.core.declaration import AGE, COUNTY, POPULATION, SERIES, SEX, YEAR, Column, Table, count

_COHORT = (COUNTY, SEX, AGE)


def _rate(name: str, description: str, unit: str, high: float = 1) -> Column:
    return Column(name, "number", description, unit, low=0, high=high)


def _source(of: str) -> Column:
    places = (
        "`county`, `state` or `nation`, with `, scaled` if scaled to `components`; or `standard`, `none` or `given`"
    )
    return Column(f"{of}_source", "text", f"Where the cohort's rate came from: {places}").or_absent("given")


COUNTY_HISTORY = Table(
    "county_history",
    "Observed population of the counties that the project covers.",
    (COUNTY, YEAR, SEX, AGE),
    (POPULATION, SERIES),
)
COLLEGE_POPULATION = Table(
    "college_population",
    "Students set aside in the base year, and their yearly moves.",
    _COHORT,
    (
        count("college", "Base-year college population, which does not age"),
        count("arrivals", "Yearly gain of students that holding them implies"),
        count("leavers", "Yearly loss of students that holding them implies"),
    ),
)
SURVIVAL_RATES = Table(
    "survival_rates",
    "Death rates and five-year survival.",
    _COHORT,
    (
        _rate("death_rate", "Yearly deaths", "per person").or_absent(),
        _rate("survival", "Chance of living through a five-year step", "probability"),
        _rate("newborn_survival", "At age 0, a newborn's chance of living to the step's end; else 0", "probability"),
        _source("survival"),
    ),
)
FERTILITY_RATES = Table(
    "fertility_rates",
    "Birth rates and five-year fertility.",
    _COHORT,
    (
        _rate("birth_rate", "Yearly births", "per woman").or_absent(),
        _rate("fertility", "Births in a five-year step", "per woman", high=5),
        _rate("birth_share", "At age 0, this sex's share of births; else 0", "share"),
        _source("fertility"),
    ),
)
MIGRATION_RATES = Table(
    "migration_rates",
    "Five-year migration rates of the non-college population.",
    _COHORT,
    (
        _rate("in_migration", "Arrivals in a step", "per person in the rest of the nation"),
        _rate("out_migration", "Departures in a step", "per surviving resident"),
        _source("in_migration"),
        _source("out_migration"),
    ),
)
COUNTY_RATES = Table(
    "county_rates",
    "The engine's five-year rates by age at the start of a step, the yearly rates behind them, and their sources.",
    _COHORT,
    (
        *SURVIVAL_RATES.values,
        *FERTILITY_RATES.values,
        *MIGRATION_RATES.values,
        COLLEGE_POPULATION.values[0].or_absent(0.0),
    ),
    additive=False,
)

MIGRATION_PATTERN = Table(
    "migration_pattern",
    "The age pattern of migration under `calibrated`, before it is adjusted to each step's total.",
    _COHORT,
    (
        Column("net_migration", "number", "Arrivals less departures in a step", "per surviving resident", low=-1),
        Column("newborn_migration", "number", "At age 0, the same for those born in the step; else 0", "share", low=-1),
        _rate("turnover", "Residents who leave in a step and are replaced; 0 without `migration`", "share"),
        _source("net_migration"),
        _source("turnover"),
        count("college", "Students, inmates and others who are held in place and do not age").or_absent(0.0),
    ),
)
CALIBRATED_RATES = replace(
    COUNTY_RATES, values=(*SURVIVAL_RATES.values, *FERTILITY_RATES.values, *MIGRATION_PATTERN.values)
)


def _growth(name: str, description: str) -> Column:
    return Column(name, "number", description, "a year, in logs", low=-1, high=1)


COUNTY_TRENDS = Table(
    "county_trends",
    "Under `calibrated`, each county's trend and what it is made from. Each year's growth is capped at 5%.",
    (COUNTY,),
    (
        count("population", "Residents in the base year"),
        _growth("last_year", "Growth in the latest year"),
        _growth("last_three_years", "Mean growth in the latest three years"),
        _growth("long_run", "Mean growth in up to twenty years"),
        _growth("natural_increase", "Births less deaths that the age structure implies at standard rates"),
        _growth("trend", "Forecast growth, before damping"),
        _growth("short_run", "The part of `trend` that rests on the last three years, and halves at each step"),
        Column("history", "integer", "Years of growth behind the trend", "years", low=0),
    ),
)
