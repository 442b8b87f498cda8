"""The tables of the households stage."""

from countycast.core.declaration import POPULATION, TOWN, YEAR, Column, Table, count, geoid

OCCUPIED = count("households", "Occupied dwellings", "households")
_IN_HOUSEHOLDS = count("household_population", "Residents outside group quarters")
HOUSEHOLDS = Table("households", "Observed households of towns.", (TOWN, YEAR), (POPULATION, _IN_HOUSEHOLDS, OCCUPIED))
HOUSEHOLD_SIZE = Table(
    "household_size",
    "Assumed household size. A town without rows takes its county's, then its state's.",
    (geoid("Town, county or state code", 2, 5, 10), YEAR),
    (Column("household_size", "number", "Mean size", "people per household", low=1, high=20),),
    additive=False,
)
TOWN_HOUSEHOLDS = Table(
    "town_households",
    "Town households. `household_population` is empty only if a given table left it out.",
    (TOWN, YEAR),
    (_IN_HOUSEHOLDS.or_absent(), OCCUPIED),
)
