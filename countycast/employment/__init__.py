"""Jobs by sector, for counties, zones and towns."""

from countycast.core.stage import Stage
from countycast.employment import tables
from countycast.employment.kinds import JobKind
from countycast.employment.settings import Employment

STAGE = Stage(
    Employment,
    roles=(
        tables.QCEW,
        tables.TOWN_JOBS,
        tables.ZONE_JOBS,
        tables.BLOCK_JOBS,
        tables.COUNTY_JOBS,
        tables.STATE_JOB_PROJECTION,
    ),
    givable=(tables.COUNTY_EMPLOYMENT, tables.TOWN_EMPLOYMENT),
    derived=(tables.OBSERVED_EMPLOYMENT, tables.ZONE_EMPLOYMENT, tables.TOWN_JOB_TOTALS),
    interim=(tables.TOWN_BASE_JOBS,),
    kinds=tuple(JobKind),
)
