"""The tables of the TAZ stage."""

from dataclasses import replace

from countycast.core.declaration import POPULATION, TOWN, YEAR, Column, Table, count
from countycast.employment.tables import JOBS, SECTOR
from countycast.households.tables import BLOCK, OCCUPIED

_TAZ = Column("taz", "label", "Traffic analysis zone")
_ACRES = count("developable_acres", "Land that can be built on", "acres").or_absent()
_WEIGHT = count("weight", "The planner's weight for the town's growth in households", "").or_absent()
TAZ = Table(
    "taz",
    "TAZs in the base year. One that spans towns has a row for each part. `households` may come from `blocks`.",
    (_TAZ, TOWN),
    (
        OCCUPIED.or_absent(),
        _ACRES,
        count("households_per_acre", "Zoned density of the developable land", "households per acre").or_absent(),
        _WEIGHT,
    ),
    additive=False,
)
ZONE_CAPACITIES = replace(
    TAZ,
    description="What is known of zones made from blocks. A row without a town is for the whole zone.",
    keys=(_TAZ, TOWN.or_absent()),
)
BLOCKS = Table(
    "blocks",
    "Census blocks. A split block has a row for each TAZ, and its shares add to 1.",
    (Column("block", "label", "Block code"), _TAZ),
    (
        Column("share", "number", "Share of the block in this TAZ", "share", low=0, high=1),
        count("households", "Households of the whole block", "households"),
        Column(
            "town", "geoid", "The block's town, which places it in a TAZ that spans towns", digits=(10,)
        ).or_absent(),
    ),
)
TAZ_JOBS = Table(
    "taz_jobs", "Base-year jobs of TAZs. A sector without a row has none.", (_TAZ, SECTOR), (JOBS,), sensitive=True
)
TAZ_PARTS = Table(
    "taz_parts",
    "Each TAZ's part in each town, before scaling to the town.",
    (_TAZ, TOWN),
    (
        OCCUPIED.or_empty(),
        Column("share", "number", "The part's share of its TAZ", "share", low=0, high=1),
        _ACRES,
        count("room", "Acres times zoned density; empty if unknown", "households").or_empty(),
        _WEIGHT,
    ),
)
TAZ_HOUSEHOLDS = Table("taz_households", "Households of each TAZ's part in each town.", (_TAZ, TOWN, YEAR), (OCCUPIED,))
TAZ_EMPLOYMENT = Table(
    "taz_employment",
    "Jobs by sector of each TAZ's part in each town.",
    (_TAZ, TOWN, YEAR, SECTOR),
    (JOBS,),
    sensitive=True,
)
TAZ_POPULATION = Table(
    "taz_population",
    "Residents of each TAZ's part in each town, in households and in group quarters.",
    (_TAZ, TOWN, YEAR),
    (
        count("household_population", "Residents outside group quarters"),
        count("group_quarters", "Residents of group quarters"),
    ),
    may_be_empty=True,
)


def _share(name: str, description: str) -> Column:
    return Column(name, "number", description, "share", low=0, high=1)


TAZ_BLOCKS = Table("taz_blocks", "The zone of each census block that lies in one.", (BLOCK,), (_TAZ,))
TAZ_CENSUS = Table(
    "taz_census",
    "The sum of the census blocks of each TAZ's part in each town.",
    (_TAZ, TOWN),
    (
        POPULATION,
        OCCUPIED,
        count("group_quarters", "Residents of group quarters").or_empty(),
        count("acres", "Land area", "acres"),
    ),
)
TAZ_COVER = Table(
    "taz_cover",
    "The zones' share of each town that has any.",
    (TOWN,),
    (
        _share("acres", "Of its land"),
        _share("households", "Of its households"),
        _share("household_population", "Of its residents outside group quarters"),
        _share("group_quarters", "Of its residents of group quarters"),
        _share("in_households", "The share of the whole town's residents who are outside group quarters"),
    ),
)
TAZ_BLOCK_JOBS = Table(
    "taz_block_jobs",
    "Blocks' jobs in each TAZ's part in each town, and in the rest of the town.",
    (_TAZ, TOWN, SECTOR),
    (JOBS,),
    sensitive=True,
)
TAZ_JOB_COVER = Table(
    "taz_job_cover",
    "The zones' share of each town's jobs.",
    (TOWN, SECTOR),
    (_share("jobs", "Of its jobs in the sector"),),
    may_be_empty=True,
    sensitive=True,
)
