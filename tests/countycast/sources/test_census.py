import pytest

from countycast.core.errors import InputError
from countycast.core.ledger import Ledger
from tests.support import DEMO, cell, grid, kinds, read

AGESEX = (DEMO / "made-up-cc-est2024-agesex.csv").read_text()


def alldata(codes):
    frame = grid(YEAR=codes, AGEGRP=range(19), STATE=3, COUNTY=1, CTYNAME="Alder", TOT_FEMALE=7)
    return frame.assign(TOT_MALE=100 * frame["YEAR"] + frame["AGEGRP"]).to_csv(index=False)


@pytest.mark.parametrize(
    ("vintage", "codes", "first", "code"),
    [(2009, 12, 2000, 3), (2019, 12, 2010, 3), (2020, 13, 2010, 3), (2024, 6, 2020, 2)],
)
def test_year_codes_depend_on_the_vintage(file, vintage, codes, first, code):
    table = read("population", file(alldata(range(1, codes + 1)), f"cc-est{vintage}-alldata.csv"))
    assert sorted(table["year"].unique()) == list(range(first, vintage + 1))
    assert cell(table, "population", year=first, sex="male", age=0) == 100 * code + 1
    assert cell(table, "population", year=first, sex="male", age=85) == 100 * code + 18


def test_a_vintage_is_never_guessed(file):
    with pytest.raises(InputError, match="vintage = 2024"):
        read("population", file(AGESEX))
    assert read("population", file(AGESEX), vintage=2024)["year"].max() == 2024
    with pytest.raises(InputError, match="not a code of vintage 2022"):
        read("population", file(AGESEX), vintage=2022)
    with pytest.raises(InputError, match="intercensal"):
        read("population", file(AGESEX, "cc-est2030int-agesex.csv"))
    ledger = Ledger()
    read("population", file(AGESEX), vintage=2019, ledger=ledger)
    assert kinds(ledger) == {"years_end_early"}


@pytest.mark.parametrize(("name", "codes", "year", "code"), [("2020", 14, 2020, 14), ("2020int", 12, 2019, 11)])
def test_april_2020_is_not_july(file, name, codes, year, code):
    table = read("population", file(alldata(range(1, codes + 1)), f"cc-est{name}-alldata.csv"))
    assert sorted(table["year"].unique()) == list(range(2010, year + 1))
    assert cell(table, "population", year=year, sex="male", age=0) == 100 * code + 1


@pytest.mark.parametrize(("name", "vintage"), [("co-est00int-alldata-03.csv", None), ("mine.csv", 2010)])
def test_the_2000s_intercensal_series_has_infants_apart(file, name, vintage):
    frame = grid(YEAR=range(1, 14), AGEGRP=[*range(19), 99], STATE=3, COUNTY=1, TOT_FEMALE=7)
    table = read("population", file(frame.assign(TOT_MALE=frame["YEAR"]).to_csv(index=False), name), vintage=vintage)
    assert [cell(table, "population", year=year, sex="male", age=5) for year in (2000, 2009, 2010)] == [2, 11, 13]
    assert cell(table, "population", year=2010, sex="female", age=0) == 14


def test_a_stated_vintage_must_agree_with_the_name(file):
    with pytest.raises(InputError, match="name says 2024, but its vintage is stated as 2019"):
        read("population", file(AGESEX, "cc-est2024-agesex.csv"), vintage=2019)
    ledger = Ledger()
    assert read("population", file(AGESEX, "saved-2025.csv"), vintage=2024, ledger=ledger)["year"].max() == 2024
    assert kinds(ledger) == {"vintage_unlike_name"}


def test_a_county_without_places_is_its_own_town(file):
    text = (
        "SUMLEV,STATE,COUNTY,PLACE,COUSUB,PRIMGEO_FLAG,NAME,POPESTIMATE2024\n050,03,001,0,0,1,Alder County,70\n"
        "050,03,003,0,0,0,Birch County,9\n157,03,003,500,0,1,Span city,9\n050,03,005,0,0,0,Trimmed County,5\n"
    )
    ledger = Ledger()
    table = read("town_population", file(text), ledger=ledger)
    assert dict(zip(table["geoid"], table["population"], strict=True)) == {"0300199990": 70, "0300300500": 9}
    assert cell(ledger.frame(), "geoid", kind="county_as_town") == "0300199990"


def test_single_years_of_age(file):
    frame = grid(YEAR=[1, 2], AGE=range(86), STATE=3, COUNTY=1, TOT_MALE=2, TOT_FEMALE=3)
    table = read("population", file(frame.to_csv(index=False), "cc-est2021-syasex.csv"))
    assert table["population"].tolist() == [15] * 17 + [3] + [10] * 17 + [2]


def test_the_three_census_files_agree(demo):
    counties = demo["population"].groupby(["geoid", "year"])["population"].sum()
    towns = demo["town_population"].assign(geoid=lambda towns: towns["geoid"].str[:5])
    assert towns.groupby(["geoid", "year"])["population"].sum().equals(counties)
    assert demo["components"].set_index(["geoid", "year"])["population"][counties.index].equals(counties)


def test_a_decades_first_three_months_are_not_a_year(demo):
    state = demo["components"].query("geoid == '03'")
    assert state["births"].isna().tolist() == [True, False, False, False, False]


def test_a_state_without_towns_takes_parts_of_places(file):
    text = (
        "SUMLEV,STATE,COUNTY,PLACE,COUSUB,NAME,CENSUS2010POP,POPESTIMATE2018\n"
        "162,03,000,00500,00000,Span city,A,90\n"
        "050,03,001,00000,00000,Alder County,A,100\n157,03,001,00500,00000,Span city (pt.),A,60\n"
        "157,03,001,99990,00000,Balance of Alder County,A,40\n"
    )
    table = read("town_population", file(text))
    assert dict(zip(table["geoid"], table["population"], strict=True)) == {"0300100500": 60, "0300199990": 40}


def test_the_workbook_takes_its_codes_from_sub_est(file):
    text = (
        "Title\nGeographic Area,Base,Population Estimate (as of July 1),\n,,2018,2019\n"
        '"Brindle town (made up), Alder County (made up), Northmark (made up)",1,20,30\n'
        '"Lost town, Nowhere",1,2,3\nA note\n'
    )
    ledger = Ledger()
    table = read("town_population", DEMO / "made-up-sub-est2024.csv", file(text), ledger=ledger)
    assert cell(table, "population", geoid="0300100020", year=2019) == 30
    assert kinds(ledger) == {"unmatched_name"}


def test_a_file_of_another_role_is_recognised():
    with pytest.raises(InputError, match="looks like Census co-est alldata, which belongs to the role components"):
        read("population", DEMO / "made-up-co-est2024-alldata.csv")
