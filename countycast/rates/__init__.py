"""Each county's rates of birth, death and migration, and its trend."""

from countycast.core.stage import Stage
from countycast.rates import roles, tables

STAGE = Stage(
    None,
    roles=(
        roles.POPULATION_ESTIMATES,
        roles.COMPONENTS,
        roles.NATIONAL_PROJECTION,
        roles.BIRTHS,
        roles.DEATHS,
        roles.MIGRATION,
        roles.COLLEGE,
    ),
    givable=(tables.COUNTY_RATES,),
    derived=(tables.COUNTY_TRENDS,),
)
