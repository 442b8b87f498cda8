"""The tables below the county: zones, households, employment and TAZs."""

from countycast.core.declaration import COUNTY, POPULATION, TOWN, YEAR, Column, Table, count, geoid

ALL_SECTORS = "total"
ALL_INDUSTRIES, ALL_OWNERSHIPS, ANNUAL = "10", 0, "A"
# Each NAICS sector's BLS supersector. A supersector's first three digits are its domain.
SUPERSECTORS = {
    "11": "1011", "21": "1011", "22": "1021", "23": "1012", "31-33": "1013", "42": "1021", "44-45": "1021",
    "48-49": "1021", "51": "1022", "52": "1023", "53": "1023", "54": "1024", "55": "1024", "56": "1024",
    "61": "1025", "62": "1025", "71": "1026", "72": "1026", "81": "1027", "92": "1028", "99": "1029",
}  # fmt: skip

_ZONE = Column("zone", "label", "Name of a group of towns within one county")
_TAZ = Column("taz", "label", "Traffic analysis zone")
_SECTOR = Column("sector", "label", f"Employment sector, or `{ALL_SECTORS}` for all together")
_QUARTER = Column(
    "quarter", "label", f"1 to 4, or `{ANNUAL}` for the annual mean", allowed=("1", "2", "3", "4", ANNUAL)
)
_JOBS = count("jobs", "Jobs, by place of work", "jobs")
_HOUSEHOLDS = count("households", "Occupied dwellings", "households")
_IN_HOUSEHOLDS = count("household_population", "Residents outside group quarters")
_ACRES = count("developable_acres", "Land that can be built on", "acres").or_absent()
_WEIGHT = count("weight", "The planner's weight for the town's growth in households", "").or_absent()


def _subtotal(name: str, description: str) -> Column:
    return Column(name, "number", description, "jobs", low=0, of_group=True).or_absent()


# Input roles
TOWN_ZONES = Table("town_zones", "The zone of each town.", (TOWN,), (_ZONE,), additive=False)
HOUSEHOLDS = Table(
    "households", "Observed households of towns.", (TOWN, YEAR), (POPULATION, _IN_HOUSEHOLDS, _HOUSEHOLDS)
)
HOUSEHOLD_SIZE = Table(
    "household_size",
    "Assumed household size. A town without rows takes its county's, then its state's.",
    (geoid("Town, county or state code", 2, 5, 10), YEAR),
    (Column("household_size", "number", "Mean size", "people per household", low=1, high=20),),
    additive=False,
)
QCEW = Table(
    "qcew",
    "Jobs by ownership and NAICS sector. Rows with naics 10 are totals of the others.",
    (
        geoid("State or county FIPS code; SS999 is county unknown", 2, 5),
        YEAR,
        _QUARTER,
        Column("ownership", "integer", "0 all, 1 federal, 2 state, 3 local, 4 international, 5 private", low=0, high=5),
        Column("naics", "label", "NAICS sector, or 10 for all industries", allowed=(ALL_INDUSTRIES, *SUPERSECTORS)),
    ),
    (
        count("jobs", "Mean of the period's months; empty if withheld", "jobs").or_empty(),
        count("establishments", "Workplaces, which are never withheld", "establishments").or_empty(),
        _subtotal("supersector_jobs", "The ownership's published total for the row's BLS supersector"),
        _subtotal("domain_jobs", "The same for its domain: goods or services"),
    ),
)
TOWN_JOBS = Table(
    "town_jobs",
    "Observed jobs of towns. A withheld sector needs the town's `total` row.",
    (TOWN, YEAR, _SECTOR),
    (_JOBS.or_empty(),),
)
ZONE_JOBS = Table("zone_jobs", "Observed jobs of zones.", (_ZONE, YEAR, _SECTOR), (_JOBS,))
TAZ = Table(
    "taz",
    "TAZs in the base year. One that spans towns has a row for each part. `households` may come from `blocks`.",
    (_TAZ, TOWN),
    (
        _HOUSEHOLDS.or_absent(),
        _ACRES,
        count("households_per_acre", "Zoned density of the developable land", "households per acre").or_absent(),
        _WEIGHT,
    ),
    additive=False,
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
TAZ_JOBS = Table("taz_jobs", "Base-year jobs of TAZs. A sector without a row has none.", (_TAZ, _SECTOR), (_JOBS,))
ROLES = (TOWN_ZONES, HOUSEHOLDS, HOUSEHOLD_SIZE, QCEW, TOWN_JOBS, ZONE_JOBS, TAZ, BLOCKS, TAZ_JOBS)

# Built on the way, and not published
TOWN_BASE_JOBS = Table("town_base_jobs", "Towns' jobs scaled to the county's base year.", (TOWN, _SECTOR), (_JOBS,))
TAZ_PARTS = Table(
    "taz_parts",
    "Each TAZ's part in each town, before scaling to the town.",
    (_TAZ, TOWN),
    (
        _HOUSEHOLDS.or_empty(),
        Column("share", "number", "The part's share of its TAZ", "share", low=0, high=1),
        _ACRES,
        count("room", "Acres times zoned density; empty if unknown", "households").or_empty(),
        _WEIGHT,
    ),
)

# Published
ZONE_TOTALS = Table("zone_totals", "Zone population.", (_ZONE, YEAR), (POPULATION,))
TOWN_HOUSEHOLDS = Table(
    "town_households",
    "Town households. `household_population` is empty only if a given table left it out.",
    (TOWN, YEAR),
    (_IN_HOUSEHOLDS.or_absent(), _HOUSEHOLDS),
)
OBSERVED_EMPLOYMENT = Table(
    "observed_employment",
    "QCEW jobs of all ownerships, grouped into sectors, with withheld cells estimated.",
    (COUNTY, YEAR, _SECTOR),
    (_QUARTER, _JOBS, count("estimated_jobs", "The part of `jobs` that BLS withheld and is estimated", "jobs")),
)
COUNTY_EMPLOYMENT = Table("county_employment", "County jobs by sector.", (COUNTY, YEAR, _SECTOR), (_JOBS,))
ZONE_EMPLOYMENT = Table("zone_employment", "Zone jobs by sector.", (_ZONE, YEAR, _SECTOR), (_JOBS,))
TOWN_EMPLOYMENT = Table("town_employment", "Town jobs by sector.", (TOWN, YEAR, _SECTOR), (_JOBS,))
TOWN_JOB_TOTALS = Table(
    "town_job_totals",
    "Town jobs in all sectors together. Published when jobs are confidential.",
    (TOWN, YEAR),
    (_JOBS,),
)
TAZ_HOUSEHOLDS = Table(
    "taz_households", "Households of each TAZ's part in each town.", (_TAZ, TOWN, YEAR), (_HOUSEHOLDS,)
)
TAZ_EMPLOYMENT = Table(
    "taz_employment", "Jobs by sector of each TAZ's part in each town.", (_TAZ, TOWN, YEAR, _SECTOR), (_JOBS,)
)
GIVABLE = (ZONE_TOTALS, TOWN_HOUSEHOLDS, COUNTY_EMPLOYMENT, TOWN_EMPLOYMENT, TAZ_HOUSEHOLDS, TAZ_EMPLOYMENT)
DERIVED = (OBSERVED_EMPLOYMENT, ZONE_EMPLOYMENT, TOWN_JOB_TOTALS)
# Jobs below the county, which can give away one employer's. A zone can be a single town.
DETAILED_JOBS = tuple(
    table.name
    for table in (TOWN_JOBS, ZONE_JOBS, TAZ_JOBS, TOWN_BASE_JOBS, ZONE_EMPLOYMENT, TOWN_EMPLOYMENT, TAZ_EMPLOYMENT)
)
