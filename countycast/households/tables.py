"""The tables of the households stage."""

from countycast.core.declaration import COUNTY, POPULATION, TOWN, YEAR, Column, Table, count, geoid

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
BLOCK = Column("block", "geoid", "Census block: state, county, tract and block codes", digits=(15,))
_OF_BLOCK = (
    POPULATION,
    OCCUPIED,
    count("group_quarters", "Residents of dormitories, prisons, barracks and the like").or_absent(),
    count("acres", "Land area", "acres"),
    Column("latitude", "number", "Of a point inside the block", "degrees", low=-90, high=90),
    Column("longitude", "number", "Of the same point", "degrees", low=-180, high=180),
)
CENSUS_BLOCKS = Table(
    "census_blocks",
    "Every census block, with its people, households and position.",
    (BLOCK,),
    (
        YEAR,
        Column("town", "geoid", "State, county and subdivision codes", digits=(10,)),
        Column("place", "geoid", "State and place codes; empty outside places", nullable=True, digits=(7,)),
        *_OF_BLOCK,
    ),
    additive=False,
)
TOWN_BLOCKS = Table(
    "town_blocks",
    "Census blocks, each under the projected town that it lies in.",
    (BLOCK,),
    (TOWN, YEAR, *_OF_BLOCK),
    additive=False,
)
COUNTY_HOUSEHOLDS = Table(
    "county_households", "The sum of each county's towns.", (COUNTY, YEAR), TOWN_HOUSEHOLDS.values
)
