"""Faults that the suites of counties' households must catch."""

from tests.expectations.corruptions import Corruption, more

_CELL = "geoid == '03001' and year == 2034"
ERRORS = [
    Corruption("county_households", "towns_add_to_counties", more("households", _CELL), "geoid 03001, year 2034"),
    Corruption(
        "county_households",
        "household_population_adds_up",
        more("household_population", _CELL),
        "geoid 03001, year 2034",
    ),
]
