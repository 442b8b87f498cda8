"""The tables of the towns stage."""

from countycast.core.declaration import NAME, PLACE_NAME, POPULATION, SERIES, TOWN, YEAR, Column, Table, count, geoid
from countycast.counties.tables import INTERVAL

ZONE = Column("zone", "label", "Name of a group of towns within one county")

TOWN_POPULATION = Table(
    "town_population",
    "Town population by year.",
    (TOWN, YEAR),
    (
        NAME.or_absent(),
        POPULATION,
        Column("county_name", "text", "Name of its county, to match names by").or_absent(),
        SERIES,
    ),
)

TOWN_ZONES = Table("town_zones", "The zone of each town.", (TOWN,), (ZONE,), additive=False)
ZONE_TOTALS = Table("zone_totals", "Zone population.", (ZONE, YEAR), (POPULATION,))

TOWN_TOTALS = Table("town_totals", "Town population.", (TOWN, YEAR), (PLACE_NAME, POPULATION))

# The columns that a reader fills in place of `geoid`. The last two may be empty, and may hold codes.
NAMED = ["town_name", "in_county", "in_state"]
_PLACE = Column("place", "geoid", "Incorporated place: state and place codes", digits=(7,))
PLACE_POPULATION = Table(
    "place_population",
    "Observed population of each incorporated place's part in each town, from the files of `town_population`.",
    (TOWN, _PLACE, YEAR),
    (Column("name", "text", "Name of the whole place").or_absent(), POPULATION, SERIES),
    may_be_empty=True,
)
TOWN_LIMITS = Table(
    "town_limits",
    "Local review. `high` alone is a build-out, and `low` equal to `high` an agreed figure.",
    (geoid("Town or place code", 7, 10), YEAR),
    (count("low", "The fewest residents").or_absent(), count("high", "The most residents").or_absent()),
    additive=False,
)
UNREVIEWED_TOWNS = Table("unreviewed_towns", "Town population before `town_limits`.", (TOWN, YEAR), (POPULATION,))
TOWN_PARTS = Table(
    "town_parts",
    "Projected population of each place's part in each town.",
    (TOWN, Column("place", "text", "Incorporated place, or empty for the rest of the town"), YEAR),
    (POPULATION,),
)
PLACE_TOTALS = Table(
    "place_totals",
    "Population of incorporated places, whole, across townships and counties. Empty unless sub-est files name them.",
    (geoid("State and place codes", 7), YEAR),
    (PLACE_NAME, POPULATION),
    may_be_empty=True,
)
DAMPED_TOWN_TOTALS, DAMPED_PLACE_TOTALS = (table.with_values(*INTERVAL) for table in (TOWN_TOTALS, PLACE_TOTALS))
