"""cc-est alldata by race, on the demo's made-up file."""

import pandas as pd
import pytest

from countycast.core.errors import InputError
from tests.support import DEMO, cell, read

FILE = DEMO / "made-up-cc-est2023-alldata.csv"


def test_races_are_the_population_of_the_same_file():
    races, key = read("race_population", FILE), ["geoid", "year", "sex", "age"]
    assert races.groupby(key)["population"].sum().tolist() == read("population", FILE)["population"].tolist()
    row = pd.read_csv(FILE).query("STATE == 3 and COUNTY == 1 and YEAR == 3 and AGEGRP == 5").iloc[0]
    found = cell(races, "population", geoid="03001", year=2021, race="black", sex="female", age=20)
    assert found == row["NHBA_FEMALE"]


def test_other_states_are_left_out():
    assert set(read("race_population", FILE, states=["07"])["geoid"]) == {"07001", "07003"}
    with pytest.raises(InputError, match="no rows of race_population for the states 23"):
        read("race_population", FILE, states=["23"])


@pytest.mark.parametrize(
    ("damage", "problem"),
    [
        (lambda rows: rows.loc[:, :"TOT_FEMALE"], "it has no race columns"),
        (lambda rows: rows.drop(columns="H_MALE"), r"some race columns are missing \(H_MALE\)"),
        (lambda rows: rows.assign(H_MALE=0), "line 3.*is not the sum of the row's races"),
    ],
)
def test_a_cut_or_altered_file_is_told_so(tmp_path, damage, problem):
    damage(pd.read_csv(FILE)).to_csv(tmp_path / FILE.name, index=False)
    with pytest.raises(InputError, match=problem):
        read("race_population", tmp_path / FILE.name)
