"""What the suites of several stages share: how places nest, and how fast they may grow."""

import pandas as pd

from countycast.core.declaration import AGES, ALL_SECTORS, SEXES
from expectations.checking.suite import Advice, Validation, between

PLACE_YEAR = ["geoid", "year"]
PLACE_YEAR_SECTOR = [*PLACE_YEAR, "sector"]

COHORT_AXES = ({"sex": SEXES}, {"age": AGES})

GIVEN_REMEDY = "These figures come from a forecast under [given]. Check its file."

SMALL_PLACE = 1000  # people; in smaller places chance alone breaks the bounds


def places(*candidates: pd.DataFrame | None) -> pd.DataFrame:
    """The geoids of the first table that the project has."""
    return next(table for table in candidates if table is not None)[["geoid"]]


def county_of(frame: pd.DataFrame) -> pd.DataFrame:
    """Towns' rows under their county's geoid."""
    return frame.assign(geoid=frame["geoid"].str[:5])


def within(counties: pd.DataFrame, parts: pd.DataFrame) -> pd.DataFrame:
    """The counties that a stage covers. Whether it should cover more is for its `complete` suite to say."""
    return counties[counties["geoid"].isin(parts["geoid"].str[:5])]


def compared_by(counties: pd.DataFrame) -> list[str]:
    """A county forecast of all jobs together is compared with the sum of its parts' sectors."""
    return PLACE_YEAR_SECTOR if "sector" in counties and (counties["sector"] != ALL_SECTORS).any() else PLACE_YEAR


def yearly_growth(totals: pd.DataFrame, most: float, remedy: str) -> Validation:
    frame = totals.sort_values(["geoid", "year"])
    before = frame.groupby("geoid")[["year", "population"]].shift()
    change = frame["population"] / before["population"].where(before["population"] >= SMALL_PLACE)
    frame = frame.assign(percent_a_year=(100 * (change ** (1 / (frame["year"] - before["year"])) - 1)).round(2))
    frame = frame.assign(pace=frame["percent_a_year"].abs(), since=before["year"], start=before["population"])
    advice = Advice(
        f"grow{{s}} or shrink{{s}} by over {most:g}% a year",
        "{start:,.0f} in {since:.0f} to {population:,.0f} in {year}",
        remedy,
        ["pace"],
    )
    rule = between(f"growth within {most:g}% a year", "percent_a_year", -most, most)
    return Validation(frame, PLACE_YEAR, [rule.advising(advice)])
