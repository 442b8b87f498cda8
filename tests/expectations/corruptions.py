"""For every suite, a fault in a demo table that it must catch, and a key that it must then name."""

from typing import NamedTuple

import numpy as np
import pandas as pd

from tests.support import DEMO, read


class Corruption(NamedTuple):
    table: str
    suite: str
    damage: object
    names: str
    guards: str = ""  # the table that the suite is attached to, if another


def put(column, value, where="index == 0"):
    """Set the column, or apply a function to it, in some rows."""

    def damage(frame):
        return frame.assign(
            **{column: frame[column].mask(frame.eval(where), value(frame[column]) if callable(value) else value)}
        )

    return damage


def drop(where):
    return lambda frame: frame[~frame.eval(where)]


def more(column, where="index == 0"):
    return put(column, lambda values: values + 5, where)


def swap(column, one, other):
    """Exchange two rows' values, which keeps the table's sum."""
    return lambda frame: frame.assign(**{column: frame[column].rename({one: other, other: one})})


def times(factor, column, where):
    return put(column, lambda values: values * factor, where)


def nation_sized(cohorts):
    """As many people as the demo's national projection has in every year, but for a tenth more in the last."""
    nation = read("national_projection", DEMO / "made-up-np2023_d1_mid.csv")
    return times(1.1, "population", "year == 2044")(nation[nation["year"].isin(cohorts["year"])]).assign(geoid="03001")


FIRST = "geoid 03001, year 2024"
ERRORS = [
    Corruption("county_cohorts", "values", put("population", -1.0), f"{FIRST}, sex female, age 0 (population -1)"),
    Corruption("county_totals", "values", put("population", np.nan), FIRST),
    Corruption("state_totals", "values", put("population", np.inf), "geoid 03, year 2024"),
    Corruption("town_totals", "values", lambda frame: pd.concat([frame, frame[:1]]), "geoid 0300100010, year 2024"),
    Corruption("state_cohorts", "values", lambda frame: frame[:0], "found 0"),
    Corruption("deaths", "values", lambda frame: pd.concat([frame, *[frame[:1].assign(sex=None)] * 2]), "geoid 03"),
    Corruption("county_rates", "values", put("survival", 1.01), "geoid 03001, sex female, age 0"),
    Corruption("county_rates", "complete", drop("geoid == '03005'"), "geoid 03005"),
    Corruption("county_rates", "births_are_shared_out", put("birth_share", 0.9), "geoid 03001"),
    Corruption("county_trends", "complete", drop("geoid == '03005'"), "geoid 03005"),
    Corruption("county_totals", "interval_holds_projection", put("high", 1.0, "index == 1"), "geoid 03001, year 2029"),
    Corruption("state_totals", "interval_holds_projection", put("high", 1e9, "index == 1"), "geoid 03, year 2029"),
    Corruption("county_migration", "kinds_add_to_net_migration", more("retiree"), "geoid 03001, year 2029"),
    Corruption("county_components", "complete", drop("year == 2034 and geoid == '07001'"), "geoid 07001, year 2034"),
    Corruption("county_components", "components_balance", more("deaths"), "geoid 03001, year 2029, sex female, age 0"),
    Corruption("county_cohorts", "complete", drop("age == 85 and sex == 'male'"), "sex male, age 85 (row missing)"),
    Corruption("county_cohorts", "steps_join_up", more("population"), "geoid 03001, year 2029, sex female, age 5"),
    Corruption("county_totals", "complete", drop("year == 2029 and geoid == '03003'"), "geoid 03003, year 2029"),
    Corruption("county_totals", "cohorts_add_to_counties", more("population"), FIRST),
    Corruption("state_cohorts", "counties_add_to_states", more("population"), "geoid 03, year 2024, sex female, age 0"),
    Corruption("state_totals", "counties_add_to_states", more("population"), "geoid 03, year 2024"),
    Corruption("town_totals", "complete", drop("geoid > '07003'"), "geoid 0700300010"),
    Corruption("town_totals", "towns_add_to_counties", more("population"), FIRST),
    Corruption("place_totals", "complete", drop("geoid == '0300200'"), "geoid 0300200"),
    Corruption("place_totals", "parts_add_to_places", more("population"), "geoid 0300100, year 2024"),
    Corruption(
        "town_totals", "parts_add_to_towns", swap("population", 0, 5), "geoid 0300100010", guards="place_totals"
    ),
    Corruption("place_totals", "interval_holds_projection", put("low", 1e7), "geoid 0300100, year 2024"),
    Corruption("place_totals", "limits_hold", more("population", "geoid == '0700100'"), "geoid 0700100, year 2044"),
    Corruption("zone_totals", "complete", drop("zone < 'I'"), "zone Harbour (made up), year 2024"),
    Corruption("zone_totals", "zones_add_to_counties", more("population"), FIRST),
    Corruption("zone_totals", "towns_add_to_zones", swap("population", 0, 5), "zone Harbour (made up), year 2024"),
    Corruption("households", "households_fit", put("households", 1e6), "geoid 0300100010, year 2020"),
    Corruption("town_households", "complete", drop("geoid == '0300500020'"), "geoid 0300500020"),
    Corruption("town_households", "households_fit", put("households", 1e6), "geoid 0300100010, year 2024"),
    Corruption("town_households", "households_fit", put("household_population", 1e6), "household_population 1000000"),
    Corruption("observed_employment", "sectors_add_to_qcew_totals", more("jobs"), "geoid 03001, year 2020"),
    Corruption("county_employment", "complete", drop("sector == 'retail'"), "sector retail (row missing)"),
    Corruption("zone_employment", "complete", drop("year == 2044"), "year 2044"),
    Corruption("zone_employment", "zones_add_to_counties", swap("jobs", 0, 1), f"{FIRST}, sector manufacturing"),
    Corruption("town_employment", "complete", drop("geoid > '03003'"), "geoid 0300300010"),
    Corruption("town_employment", "towns_add_to_zones", swap("jobs", 0, 50), "year 2024, sector manufacturing"),
    Corruption("town_employment", "towns_add_to_counties", more("jobs", "geoid > '03003'"), "geoid 03003"),
    Corruption("taz_households", "values", put("households", -1.0), "taz 101"),
    Corruption(
        "taz_households", "complete", put("taz", "999"), "taz 999, geoid 0300100010, year 2024 (row unexpected)"
    ),
    Corruption("taz_households", "tazs_add_to_towns", more("households"), "geoid 0300100010, year 2024"),
    Corruption("taz_households", "capacity_holds", put("households", 1e5, "index == 1"), "taz 101"),
    # The table is sound, but its adjustments are gone.
    Corruption("taz_households", "excess_is_recorded", lambda frame: frame, "taz 301", guards="adjustments"),
    Corruption("taz_employment", "complete", drop("taz == '502'"), "taz 502"),
    Corruption("taz_employment", "tazs_add_to_towns", swap("jobs", 0, 1), "geoid 0300100010, year 2024, sector"),
    Corruption("national_scenarios", "complete", drop("year == 2064"), "year 2064 (row missing)"),
    Corruption("scenario_factors", "complete", drop("year == 2049"), "year 2049 (row missing)"),
    Corruption("county_scenarios", "values", put("population", -1.0), f"scenario High (made up), {FIRST}"),
    Corruption("county_scenarios", "complete", drop("geoid == '03005'"), "geoid 03005"),
    Corruption("county_scenarios", "counties_add_to_nation", more("population"), "scenario High (made up), year 2024"),
    # These swaps are between counties, so the nation's sums hold.
    Corruption("county_scenarios", "scenarios_keep_order", swap("population", 8, 17), "geoid 03001, year 2064"),
    Corruption("county_scenarios", "trends_hold", swap("population", 98, 107), "geoid 03001, year 2064"),
    Corruption("scenario_comparison", "comparison_matches", more("population", "year == 2054"), "year 2054"),
]
ELM = "geoid == '07003'"
ELM_2044 = f"{ELM} and year == 2044"
WARNINGS = [
    Corruption("town_totals", "plausible_town_size", put("population", 0.0, "index == 4"), "Alderport town"),
    Corruption("scenario_factors", "plausible_additivity", put("additivity", -1.2), "year 2049"),
    Corruption("county_rates", "plausible_fertility", put("fertility", 3.0), "geoid 03001", "county_cohorts"),
    Corruption(
        "county_cohorts", "plausible_sex_ratio", times(2, "population", f"{ELM_2044} and sex == 'male'"), "07003"
    ),
    Corruption("county_totals", "plausible_growth", put("population", 2000.0), "geoid 03001, year 2029"),
    Corruption("county_components", "plausible_migration", times(1.2, "population", ELM_2044), "07003, year 2044"),
    Corruption("components", "plausible_launch", times(2, "births", ELM), "07003 (births", "county_components"),
    Corruption("components", "plausible_launch", times(0.5, "deaths", ELM), "07003 (deaths", "county_components"),
    Corruption("county_components", "plausible_launch", times(1.2, "population", ELM), "geoid 07003 (net_migrants"),
    Corruption("county_rates", "plausible_survival", times(0.9, "survival", ELM), "geoid 07003", "county_cohorts"),
    Corruption(
        "county_components", "plausible_life_expectancy", times(9, "deaths", f"{ELM_2044} and age < 70"), "07003"
    ),
    Corruption("county_cohorts", "plausible_nation", nation_sized, "year 2044, ages all"),
    Corruption("town_totals", "plausible_growth", put("population", 2000.0), "geoid 0300100010, year 2029"),
]
