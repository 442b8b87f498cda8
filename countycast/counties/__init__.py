"""Counties by age and sex, and their sums."""

from countycast.core.stage import Stage
from countycast.counties import tables
from countycast.counties.kinds import CountyKind
from countycast.counties.settings import Counties

STAGE = Stage(
    Counties,
    roles=(tables.STATE_PROJECTION,),
    givable=(tables.COUNTY_COHORTS, tables.COUNTY_TOTALS),
    derived=(tables.COUNTY_COMPONENTS, tables.COUNTY_MIGRATION, tables.STATE_COHORTS, tables.STATE_TOTALS),
    kinds=tuple(CountyKind),
)
