"""Results that are possible but deserve a look. These warn and never block."""

import pandas as pd

from expectations.checking.suite import Validation, between, suite

_SMALL = 1000  # people; in smaller places chance alone breaks the bounds


def _yearly_growth(totals: pd.DataFrame, most: float) -> Validation:
    frame = totals.sort_values(["geoid", "year"])
    before = frame.groupby("geoid")[["year", "population"]].shift()
    change = frame["population"] / before["population"].where(before["population"] >= _SMALL)
    frame = frame.assign(percent_a_year=(100 * (change ** (1 / (frame["year"] - before["year"])) - 1)).round(2))
    return Validation(
        frame, ["geoid", "year"], [between(f"growth within {most:g}% a year", "percent_a_year", -most, most)]
    )


@suite("plausible_growth", "warning")
def county_growth(county_totals: pd.DataFrame) -> Validation:
    """A county of 1,000 or more grows or shrinks by at most 4% a year."""
    return _yearly_growth(county_totals, 4)


@suite("plausible_growth", "warning")
def town_growth(town_totals: pd.DataFrame) -> Validation:
    """A town of 1,000 or more grows or shrinks by at most 6% a year."""
    return _yearly_growth(town_totals, 6)


@suite(severity="warning")
def plausible_sex_ratio(county_cohorts: pd.DataFrame) -> Validation:
    """A county of 1,000 or more has 75 to 133 males per 100 females."""
    sexes = county_cohorts.groupby(["geoid", "year", "sex"])["population"].sum().unstack()
    ratio = (100 * sexes["male"] / sexes["female"]).where(sexes.sum(axis=1) >= _SMALL).round(1)
    rule = between("75 to 133 males per 100 females", "males_per_100_females", 75, 133)
    return Validation(ratio.reset_index(name="males_per_100_females"), ["geoid", "year"], [rule])


@suite(severity="warning")
def plausible_fertility(county_rates: pd.DataFrame) -> Validation:
    """A county's total fertility rate is 1 to 3.5 births per woman."""
    frame = county_rates.groupby("geoid")["fertility"].sum().round(3).reset_index(name="total_fertility")
    return Validation(frame, ["geoid"], [between("1 to 3.5 births per woman", "total_fertility", 1, 3.5)])


SUITES = (plausible_fertility, plausible_sex_ratio, county_growth, town_growth)
