"""Plain tables as people save them: the clean file's result, or a message that names the fault."""

import gzip
import io

import openpyxl
import pandas as pd
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from countycast.core.errors import InputError
from countycast.core.ledger import Ledger
from countycast.files.cells import clean
from countycast.files.layout import Source
from countycast.files.opener import open_sheets
from countycast.project.stages import INPUTS
from tests.support import cell, grid, kinds, read, zipped

CLEAN = "geoid,name,year,population\n0300100010,Doña Ana,2020,1234\n0300100020,Corvey,2020,56\n"
COHORTS = "geoid,year,sex,age,population\n"


def workbook():
    book, buffer = openpyxl.Workbook(), io.BytesIO()
    book.active.append(["Read me first"])
    sheet = book.create_sheet()
    for row in [["Towns"], [], ["GEOID", "Name", "Year", "Population"], [300100010, "Doña Ana", 2020, 1234.0]]:
        sheet.append(row)
    sheet.append([300100020, "Corvey", 2020, 56])
    book.save(buffer)
    return buffer.getvalue()


OUTLOOKS = {
    **{encoding: CLEAN.encode(encoding) for encoding in ("utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "cp1252")},
    **{repr(end): CLEAN.replace("\n", end) for end in ("\r\n", "\r", "\r\r\n", ",\n", "\n\n")},
    **{repr(mark): CLEAN.replace(",", mark) for mark in ("\t", ";", "|", " , ")},
    "gzip": gzip.compress(CLEAN.encode()),
    "zip": zipped(readme="About these data", towns=CLEAN),
    "gzip in zip": zipped(towns=gzip.compress(CLEAN.encode())),
    "workbook": workbook(),
    "parquet": pd.read_csv(io.StringIO(CLEAN)).to_parquet(),
    "title and notes": f"Towns, 2020\n\n{CLEAN}\nMade up\nSource: nobody, 2020\n",
    "upper-case header": CLEAN.replace("geoid,name", " GEOID ,Name"),
    "lost zero": CLEAN.replace("\n0", "\n"),
    "float codes": CLEAN.replace("0300100010", "300100010.0").replace("2020", "2020.0"),
    "thousands": CLEAN.replace("1234", '"1,234"'),
    "spaced thousands": CLEAN.replace("1234", "1\u00a0234"),
    "decimal comma": CLEAN.replace(",", ";").replace("1234", "1.234,0"),
    "header repeated": CLEAN.replace("0300100020", "geoid,name,year,population\n0300100020"),
}


@pytest.mark.parametrize("outlook", OUTLOOKS)
def test_a_messy_file_reads_like_the_clean_one(file, outlook):
    assert read("town_population", file(OUTLOOKS[outlook], "no-hint")).dropna(axis=1).to_dict("list") == {
        "geoid": ["0300100010", "0300100020"],
        "year": [2020, 2020],
        "name": ["Doña Ana", "Corvey"],
        "population": [1234, 56],
    }


@pytest.mark.parametrize(
    ("content", "message"),
    [
        (CLEAN.replace("56", "-56"), r'line 3 \(geoid 0300100020, year 2020\): population "-56" is negative'),
        (CLEAN.replace("56", "(56)"), "is negative"),
        (CLEAN.replace("56", "-56").replace("\n", "\r\r\n"), "line 3 "),
        (CLEAN.replace("56", ""), "line 3 .*0300100020.*has no value"),
        (CLEAN.replace("56", "NaN"), "has no value"),
        (CLEAN.replace("56", "inf"), "line 3 .*0300100020.*is infinite"),
        (CLEAN.replace("56", "1e999"), "is infinite"),
        (CLEAN.replace("56", "5_6"), "is not a number"),
        (CLEAN.replace("56", '"5,6"'), "is not a number"),
        (CLEAN.replace("0020", "0010"), "lines 2 and 3: geoid 0300100010, year 2020 is repeated"),
        (CLEAN.replace("1234", "1,234"), "line 2: the row's 5 cells"),
        (CLEAN.replace("1234", "1.234"), "thousands separator or a decimal mark"),
        (CLEAN.replace(",", ";").replace("1234", "1,234"), "thousands separator or a decimal mark"),
        (CLEAN.replace("0300100020", "3.001E+08"), "not a code of 10 digits"),
        (CLEAN.replace("0300100020", "03001"), "looks like a county.s code"),
        (CLEAN.replace("Corvey,2020,56", "Corvey"), "year has no value"),
        (CLEAN.replace("Doña", '"Doña'), "quotation mark"),
        (CLEAN.replace("\n0300100020", "\nstray words\n0300100020"), "line 3.*not a full row"),
        (CLEAN.replace("2020,56", "2020.5,56"), "not a whole number"),
        (CLEAN.replace("population", "people"), "lacks population"),
        (CLEAN.replace("name", "year"), "year more than once"),
        (CLEAN.splitlines()[0], "header but no rows"),
        ("", "empty"),
        ("<!DOCTYPE html><html>Missing key</html>", "web page"),
        (gzip.compress(CLEAN.encode())[:-12], "damaged or cut short"),
        (zipped(towns=CLEAN)[:-30], "damaged or cut short"),
        (b"PAR1 and no more", "damaged or cut short"),
        (b"\xd0\xcf\x11\xe0 old", "Save it as .xlsx"),
    ],
)
def test_a_fault_is_named_with_its_file_and_place(file, content, message):
    with pytest.raises(InputError, match=message) as caught:
        read("town_population", file(content))
    assert "input.csv" in str(caught.value)


def test_sexes_and_ages_in_words(file):
    text = COHORTS + "3001,2020,F,Under 5 years,1\n3001,2020,Male,5 to 9,2\n3001,2020,female,85+,3\n3001,2020,,,6\n"
    table = read("population", file(text)).astype({"age": float}).fillna({"sex": "", "age": -1})
    assert table[["sex", "age", "population"]].to_numpy().tolist() == [
        ["female", 0, 1],
        ["female", 85, 3],
        ["male", 5, 2],
        ["", -1, 6],
    ]


def test_single_years_add_up_to_groups(file):
    singles = grid(age=range(101), geoid="03001", year=2020, sex="male", population=1)
    assert read("population", file(singles.to_csv(index=False)))["population"].tolist() == [5] * 17 + [16]
    with pytest.raises(InputError, match=r"geoid 03001.*ages 5-9 are given in pieces that overlap or leave a gap"):
        read("population", file(singles.drop(7).to_csv(index=False)))


@pytest.mark.parametrize(
    ("ages", "message"),
    [
        (["0", "5", "7", "10"], 'age "7" does not start a five-year group'),
        (["0-9"], "cross the five-year groups"),
        (["75+"], "cross the five-year groups"),
        (["1-4"], "only a part"),
        (["0-4", "Under 1"], "overlap"),
        (["9-May"], "dates"),
    ],
)
def test_ages_that_do_not_make_groups_are_refused(file, ages, message):
    with pytest.raises(InputError, match=message):
        read("population", file(COHORTS + "".join(f"03001,2020,male,{age},1\n" for age in ages)))


def test_an_empty_count_stays_withheld_even_when_summed(file):
    deaths = read(
        "deaths",
        file("geoid,year,sex,age,deaths\n03001,2020,male,<1,12\n03001,2020,male,1-4,\n03001,2020,male,5-9,0\n"),
    )
    assert deaths["deaths"].isna().tolist() == [True, False]


def test_the_later_file_wins_and_that_is_recorded(file):
    ledger = Ledger()
    later = file("geoid,year,population\n0300100020,2020,60\n", "later.csv")
    assert read("town_population", file(CLEAN), later, ledger=ledger)["population"].tolist() == [1234, 60]
    assert ledger.frame()[["kind", "geoid", "before", "after"]].to_numpy().tolist() == [
        ["superseded", "0300100020", 56, 60]
    ]


def test_merged_places_add_up_under_the_successors_name(file):
    ledger = Ledger()
    table = read("town_population", file(CLEAN), ledger=ledger, recodes={"0300100020": "0300100010", "03001": "03009"})
    assert table[["geoid", "population"]].to_numpy().tolist() == [["0300900010", 1290]]
    assert kinds(ledger) == {"recoded"}
    merged = read("town_population", file(CLEAN), recodes={"0300100020": "0300100010"})
    assert cell(merged, "name", geoid="0300100010") == "Doña Ana"


def test_a_misspelt_optional_column_is_not_ignored(file):
    with pytest.raises(InputError, match='Rename it to "withheld"'):
        read("births", file("geoid,year,age,births,witheld\n03001,2020,20,5,1\n"))


def test_every_tidy_table_reads_back_as_a_plain_table(demo, file):
    roles = [role for role in INPUTS if role in demo and role != "boundaries"]
    assert len(roles) >= 17
    for role in roles:
        pd.testing.assert_frame_equal(read(role, file(demo[role].to_csv(index=False))), demo[role], obj=role)


def test_merging_places_in_files_of_their_own_are_added(file):
    header, first, second = CLEAN.splitlines()
    files, merger = [file(f"{header}\n{row}", row[:10]) for row in (first, second)], {"0300100020": "0300100010"}
    assert read("town_population", *files, recodes=merger)["population"].tolist() == [1290]
    assert read("town_population", *files[::-1], recodes=merger)["population"].tolist() == [1290]


def test_a_renamed_place_in_a_later_edition_is_not_added_to_itself(file):
    later = file(CLEAN.replace("0300100020", "0300100025").replace("56", "57"), "later")
    assert read("town_population", file(CLEAN), later, recodes={"0300100020": "0300100025"})["population"].tolist() == [
        1234,
        57,
    ]
    old, new = (file(f"geoid,square_miles\n{geoid},9", geoid) for geoid in ("46113", "46102"))
    assert read("land_area", old, new, recodes={"46113": "46102"})["square_miles"].tolist() == [9]


def test_a_row_whose_label_looks_like_a_remark_is_data(file):
    assert read("taz_jobs", file("taz,sector,jobs\n1,a,5\n#2,a,6\n* Made up, all of it\n"))["jobs"].sum() == 11


def test_one_places_ten_year_groups_are_not_read_as_five_year_ones(file):
    places = (("03", 5), ("03001", 10))
    deaths = pd.concat(
        grid(age=range(5, 90, width), geoid=geoid, year=2020, sex="male", deaths=9) for geoid, width in places
    )
    with pytest.raises(InputError, match=r"geoid 03001.*ten-year group"):
        read("deaths", file(deaths.to_csv(index=False)))


@given(st.lists(st.sampled_from(["12", "0", ",", ",", "\n", "\n1,", '"', " ", "x", "\r\n", "\r", "\xf1"]), max_size=14))
@settings(max_examples=300)
def test_the_quick_way_through_a_file_gives_the_same_cells(tmp_path, pieces):
    (path := tmp_path / "t.csv").write_bytes(f"a,b\n1,{''.join(pieces)}\n".encode())
    for sheet in open_sheets(path, "t.csv"):
        source = Source(sheet, ",", 1, ["a", "b"], None, None, Ledger())
        outcomes = []
        for rows in (None, source.rows()):
            try:
                outcomes.append(source.load("ab", rows).frame.map(clean).to_dict())
            except InputError as error:
                outcomes.append(str(error))
        assert outcomes[0] == outcomes[1]
