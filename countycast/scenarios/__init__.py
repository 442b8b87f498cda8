"""Counties extended under national scenarios."""

from countycast.core.stage import Stage
from countycast.scenarios import tables
from countycast.scenarios.settings import Scenarios

STAGE = Stage(
    Scenarios,
    roles=(tables.LAND_AREA, tables.SCENARIOS, tables.ORIGINAL_SCENARIOS),
    derived=(tables.NATIONAL_SCENARIOS, tables.COUNTY_SCENARIOS, tables.SCENARIO_FACTORS, tables.SCENARIO_COMPARISON),
)
