import pytest

from countycast.core.errors import InputError
from tests.support import read

PROFILE = """GEO.id,HD01_S001,HD02_S001,HD01_S131,HD01_S132,HD01_S150
Id,Number; SEX AND AGE - Total population,Percent; SEX AND AGE - Total population,\
Number; RELATIONSHIP - Total population - In households,Number; RELATIONSHIP - In households - Householder,\
Number; HOUSEHOLDS BY TYPE - Total households
0500000US03001,900,100.0,800,300,300
0600000US0300100000,0,100.0,0,0,0
0600000US0300100010,90(r123),100.0,80,31,30
"""


def test_towns_are_read_by_label(file):
    assert read("households", file(PROFILE, "DEC_10_SF1.csv")).to_numpy().tolist() == [["0300100010", 2010, 90, 80, 30]]


def test_neither_the_census_nor_a_column_is_guessed(file):
    with pytest.raises(InputError, match="doesn't say its census"):
        read("households", file(PROFILE))
    with pytest.raises(InputError, match='no column is labelled "total households"'):
        read("households", file(PROFILE.replace("Total households", "Families")), vintage=2010)


@pytest.mark.parametrize("name", ["DEC_10_SF1.csv", "DECENNIALDPSF12010.DP1-Data.csv"])
def test_a_stated_census_must_agree_with_the_name(file, name):
    with pytest.raises(InputError, match="name says 2010"):
        read("households", file(PROFILE, name), vintage=2020)


def test_a_part_of_a_town_is_not_the_town(file):
    with pytest.raises(InputError, match="no county subdivisions"):
        read("households", file(PROFILE.replace("0600000US0300100010", "0600043US0300100010"), "DEC_10_SF1.csv"))
