"""Faults that the suites of the races stage must catch."""

from tests.expectations.corruptions import Corruption, drop, more

ERRORS = [
    Corruption("county_races", "complete", drop("geoid == '03005' and race == 'asian'"), "race asian"),
    Corruption(
        "county_races",
        "races_add_to_cohorts",
        more("population", "geoid == '07003' and year == 2034 and race == 'black' and age == 20"),
        "geoid 07003, year 2034, sex female, age 20",
    ),
]
