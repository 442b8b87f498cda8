"""Faults that the suites of the ages stage must catch."""

from tests.expectations.corruptions import Corruption, drop, more, swap

ERRORS = [
    Corruption("county_ages", "complete", drop("year == 2034 and age == 17"), "year 2034, sex female, age 17"),
    Corruption(
        "county_ages", "ages_add_to_cohorts", more("population", "year == 2044 and age == 7"), "2044, sex female, age 5"
    ),
    # Within one group, so its sum holds.
    Corruption("county_ages", "base_ages_are_observed", swap("population", 1, 2), "year 2024, sex female, age 1"),
]
