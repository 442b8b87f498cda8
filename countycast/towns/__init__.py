"""County population shared out to towns and their zones."""

from countycast.core.stage import Stage
from countycast.towns import tables
from countycast.towns.settings import Towns

STAGE = Stage(
    Towns,
    roles=(tables.TOWN_POPULATION, tables.TOWN_ZONES, tables.TOWN_LIMITS),
    givable=(tables.TOWN_TOTALS, tables.ZONE_TOTALS),
    derived=(tables.PLACE_TOTALS,),
)
