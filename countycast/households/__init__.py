"""Households from population."""

from countycast.core.stage import Stage
from countycast.households import tables
from countycast.households.kinds import HouseholdKind
from countycast.households.settings import Households

STAGE = Stage(
    Households,
    roles=(tables.HOUSEHOLDS, tables.HOUSEHOLD_SIZE, tables.CENSUS_BLOCKS),
    givable=(tables.TOWN_HOUSEHOLDS,),
    derived=(tables.COUNTY_HOUSEHOLDS,),
    kinds=tuple(HouseholdKind),
)
