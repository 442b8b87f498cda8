"""Households from population."""

from countycast.core.stage import Stage
from countycast.households import tables
from countycast.households.settings import Households

STAGE = Stage(
    Households,
    roles=(tables.HOUSEHOLDS, tables.HOUSEHOLD_SIZE),
    givable=(tables.TOWN_HOUSEHOLDS,),
)
