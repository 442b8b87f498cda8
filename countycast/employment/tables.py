"""The tables of the employment stage."""

from countycast.core.declaration import ALL_SECTORS, COUNTY, STATE, TOWN, YEAR, Column, Table, count, geoid
from countycast.households.tables import BLOCK
from countycast.towns.tables import ZONE

ALL_INDUSTRIES, ALL_OWNERSHIPS, ANNUAL = "10", 0, "A"
# Each NAICS sector's BLS supersector. A supersector's first three digits are its domain.
SUPERSECTORS = {
    "11": "1011", "21": "1011", "22": "1021", "23": "1012", "31-33": "1013", "42": "1021", "44-45": "1021",
    "48-49": "1021", "51": "1022", "52": "1023", "53": "1023", "54": "1024", "55": "1024", "56": "1024",
    "61": "1025", "62": "1025", "71": "1026", "72": "1026", "81": "1027", "92": "1028", "99": "1029",
}  # fmt: skip

SECTOR = Column("sector", "label", f"Employment sector, or `{ALL_SECTORS}` for all together")
_QUARTER = Column(
    "quarter", "label", f"1 to 4, or `{ANNUAL}` for the annual mean", allowed=("1", "2", "3", "4", ANNUAL)
)
JOBS = count("jobs", "Jobs, by place of work", "jobs")


def _subtotal(name: str, description: str) -> Column:
    return Column(name, "number", description, "jobs", low=0, of_group=True).or_absent()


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
COUNTY_JOBS = Table("county_jobs", "Observed jobs of counties, in all sectors together.", (COUNTY, YEAR), (JOBS,))
STATE_JOB_PROJECTION = Table(
    "state_job_projection",
    "An adopted projection of each state's jobs, whose growth from the base year its counties are held to.",
    (STATE, YEAR),
    (JOBS,),
)
TOWN_JOBS = Table(
    "town_jobs",
    "Observed jobs of towns. A withheld sector needs the town's `total` row.",
    (TOWN, YEAR, SECTOR),
    (JOBS.or_empty(),),
    sensitive=True,
)
ZONE_JOBS = Table("zone_jobs", "Observed jobs of zones.", (ZONE, YEAR, SECTOR), (JOBS,), sensitive=True)

TOWN_BASE_JOBS = Table(
    "town_base_jobs", "Towns' jobs scaled to the county's base year.", (TOWN, SECTOR), (JOBS,), sensitive=True
)

OBSERVED_EMPLOYMENT = Table(
    "observed_employment",
    "Counties' jobs by sector: QCEW's, with withheld cells estimated, or else those of `block_jobs` or `county_jobs`.",
    (COUNTY, YEAR, SECTOR),
    (_QUARTER, JOBS, count("estimated_jobs", "The part of `jobs` that BLS withheld and is estimated", "jobs")),
)
COUNTY_EMPLOYMENT = Table("county_employment", "County jobs by sector.", (COUNTY, YEAR, SECTOR), (JOBS,))
ZONE_EMPLOYMENT = Table("zone_employment", "Zone jobs by sector.", (ZONE, YEAR, SECTOR), (JOBS,), sensitive=True)
TOWN_EMPLOYMENT = Table("town_employment", "Town jobs by sector.", (TOWN, YEAR, SECTOR), (JOBS,), sensitive=True)
TOWN_JOB_TOTALS = Table(
    "town_job_totals",
    "Town jobs in all sectors together. Published when jobs are confidential.",
    (TOWN, YEAR),
    (JOBS,),
)
BLOCK_JOBS = Table(
    "block_jobs",
    "Jobs by census block and NAICS sector. A sector without a row has none.",
    (BLOCK, YEAR, Column("naics", "label", "NAICS sector", allowed=tuple(SUPERSECTORS))),
    (JOBS,),
)
