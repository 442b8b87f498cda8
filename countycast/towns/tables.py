"""The tables of the towns stage."""

from countycast.core.declaration import NAME, PLACE_NAME, POPULATION, SERIES, TOWN, YEAR, Column, Table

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
