import pandas as pd
import pytest

from countycast.core.declaration import SEXES
from countycast.core.errors import InputError
from tests.support import cell, grid, read


def table(ages):
    return grid(geoid="03001", year=2020, sex=SEXES, age=ages, population=10.0).to_csv(index=False)


def test_the_bureaus_file_adds_to_its_five_year_groups(demo):
    single = demo["single_ages"]
    assert sorted(single["year"].unique()) == [2020, 2021, 2022, 2023, 2024]
    sums = single.groupby(["geoid", "year", "sex", single["age"] // 5 * 5])["population"].sum()
    assert sums.tolist() == demo["population"]["population"].tolist()


@pytest.mark.parametrize("top", ["85+", "85 years and over"])
def test_the_open_age_may_be_labelled(file, top):
    labelled = read("single_ages", file(table(["Under 1 year", *range(1, 85), top])))
    pd.testing.assert_frame_equal(labelled, read("single_ages", file(table(range(86)))))


@pytest.mark.parametrize("top", [[100], ["100+"]])
def test_ages_over_85_are_summed(file, top):
    found = read("single_ages", file(table([*range(100), *top])))
    assert len(found) == 172
    assert cell(found, "population", sex="male", age=85) == 160


@pytest.mark.parametrize(
    ("ages", "message"),
    [
        (range(0, 90, 5), "0-4 are not a single year"),
        ([*range(80), "80+"], r"80\+ are not a single year"),
        (range(85), r"85\+ are missing"),
        (range(2, 86), "0-1 are missing"),
        ([*range(40), *range(42, 86)], "40-41 are missing"),
        ([*range(87), "85+"], "overlap|repeated"),
    ],
)
def test_a_county_and_year_must_be_whole(file, ages, message):
    with pytest.raises(InputError, match=rf"ages\.csv, line.*03001.*({message})"):
        read("single_ages", file(table(ages), "ages.csv"))
