"""The tables of the scenarios stage."""

from countycast.core.declaration import COUNTY, POPULATION, YEAR, Column, Table, count

GROUPS = {
    "hi": "high-density, increasing",
    "mi": "medium-density, increasing",
    "li": "low-density, increasing",
    "hd": "high-density, decreasing",
    "md": "medium-density, decreasing",
    "ld": "low-density, decreasing",
}
_SCENARIO = Column("scenario", "label", "Name of the scenario")

LAND_AREA = Table(
    "land_area", "Land area of counties.", (COUNTY,), (count("square_miles", "Land area", "square miles"),)
)
SCENARIOS = Table("scenarios", "The nation's total population under each scenario.", (_SCENARIO, YEAR), (POPULATION,))
ORIGINAL_SCENARIOS = Table(
    "original_scenarios", "An older set of scenarios, whose ratios are kept.", (_SCENARIO, YEAR), (POPULATION,)
)

NATIONAL_SCENARIOS = Table(
    "national_scenarios",
    "The national totals that counties are held to.",
    (_SCENARIO, YEAR),
    (
        POPULATION,
        Column(
            "source",
            "text",
            "`reference`; `given` in `scenarios`; or `derived` from `original_scenarios`",
            allowed=("reference", "given", "derived"),
        ),
    ),
)
COUNTY_SCENARIOS = Table(
    "county_scenarios", "County population under each national scenario.", (_SCENARIO, COUNTY, YEAR), (POPULATION,)
)
SCENARIO_FACTORS = Table(
    "scenario_factors",
    "The additivity factor and the size of each dampening group, in each step after `extend_from`.",
    (YEAR,),
    (
        Column("additivity", "number", "A: the share of its own trend added to each county; 0 if none was"),
        *(Column(name, "integer", f"Size of the {words} group", "counties", low=0) for name, words in GROUPS.items()),
    ),
    may_be_empty=True,
)
SCENARIO_COMPARISON = Table(
    "scenario_comparison",
    "The reference scenario's sum of counties with and without each adjustment, as in the RPA paper's Table 2.",
    (
        Column("dampened", "flag", "Whether growth was dampened"),
        Column("additive", "flag", "Whether the additivity factor was applied"),
        YEAR,
    ),
    (
        count("population", "Sum of the counties"),
        count("national", "The reference scenario's national total"),
        Column("additivity", "number", "A; empty where it was not applied", nullable=True),
    ),
)
