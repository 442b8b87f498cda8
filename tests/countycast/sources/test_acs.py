import json

import pytest

from countycast.core.errors import InputError
from countycast.core.ledger import Ledger
from tests.support import cell, kinds, read, zipped

LINES = range(1, 97)
VALUES = [str(1000 * line if line <= 16 else line) for line in LINES]
LABELS = [f"Estimate; Total: - {'Moved from different county: - 1 to 4 years' if n == 50 else n}" for n in LINES]


def table(*rows, mark=","):
    return "\n".join(mark.join(row) for row in rows)


CODES = [f"B07001_{line:03d}E" for line in LINES]
SHAPES = {
    "ACSDT5Y2020.B07001-Data.csv": table(["GEO_ID", *CODES], ["Geography", *LABELS], ["0500000US03001", *VALUES]),
    "acs5-2020.json": json.dumps([[*CODES, "state", "county"], [*VALUES, "03", "001"]]),
    "acsdt5y2020-b07001.dat": table(
        ["GEO_ID", *(f"B07001_E{line:03d}" for line in LINES)],
        *([place, *VALUES] for place in ("860Z200US03001", "0500000US03001", "1400000US03001000100", "0400001US03")),
        mark="|",
    ),
    "ACS_20_5YR_table.csv": table(
        ["GEO.id", *(f"HD01_VD{line + (line > 1):02d}" for line in LINES)], ["Id", *LABELS], ["0500000US03001", *VALUES]
    ),
}


@pytest.mark.parametrize("name", SHAPES)
def test_all_four_shapes_read_alike(file, name):
    found = read("migration", file(SHAPES[name], name))
    assert len(found) == 15
    row = found[found["age"] == 18].iloc[0]
    assert row[["geoid", "year", "years", "direction"]].tolist() == ["03001", 2020, 5, "in"]
    assert (row["movers"], row["population"]) == (52 + 68 + 84, 4000)


@pytest.mark.parametrize("mark", ["-666666666", "-999999999", "N", "(X)", "-", "null"])
def test_a_missing_block_withholds_the_sum(file, mark):
    found = read("migration", file(SHAPES["acsdt5y2020-b07001.dat"].replace("|68|", f"|{mark}|"), "acs5-2020"))
    assert found["age"][found["movers"].isna()].tolist() == [18]


def test_departures_by_sex_have_no_block_for_abroad(file):
    text = table(
        ["GEO_ID", *(f"B07403_{line:03d}E" for line in range(1, 16))], ["0400000US03", *map(str, range(1, 16))]
    )
    found = read("migration", file(text, "acs1-2018.csv"))
    assert cell(found, "movers", geoid="03", direction="out", sex="female", years=1) == 12 + 15


def test_an_endless_number_in_a_label_names_no_line(file):
    text = SHAPES["ACS_20_5YR_table.csv"].replace("HD01_VD97", "HD01_VD" + "9" * 5000)
    with pytest.raises(InputError, match="whole and with its row of labels"):
        read("migration", file(text, "ACS_20_5YR_table.csv"))


def test_the_year_must_come_from_somewhere(file):
    with pytest.raises(InputError, match="vintage"):
        read("migration", file(SHAPES["acs5-2020.json"]))
    assert set(read("migration", file(SHAPES["acs5-2020.json"]), vintage=2022)["year"]) == {2022}


def test_a_factfinder_table_of_something_else_is_refused(file):
    with pytest.raises(InputError, match="does not label it as B07001"):
        read(
            "migration",
            file(SHAPES["ACS_20_5YR_table.csv"].replace("Moved from different county", "Income"), "ACS_20_5YR"),
        )


def test_a_download_is_read_past_its_list_of_columns(file):
    members = {"columns": table(["Column Name", "Label"], *([code, "Estimate"] for code in CODES))}
    download = zipped(**members, data=SHAPES["ACSDT5Y2020.B07001-Data.csv"])
    assert len(read("migration", file(download, "ACSDT5Y2020.B07001_2025-01-31T101500.zip"))) == 15


BY_SEX = [f"B07003_{line:03d}E" for line in range(1, 19)]


def by_sex(header, *places):
    return table([*header, *BY_SEX], *([*place, *["5"] * 18] for place in places))


@pytest.mark.parametrize(
    ("header", "whole", "part"),
    [
        (["#GEO_ID"], ["0500000US03001"], ["0400043US04"]),
        (["GEOID", "NAME"], ["3001", "Alder County"], ["03003", "State Senate District 3"]),
        (["GEOCOMP", "state", "county"], ["00", "03", "001"], ["43", "03", "003"]),
        (["SUMLEVEL", "state", "county"], ["050", "03", "001"], ["510", "03", "003"]),
    ],
)
def test_a_part_is_never_the_whole(file, header, whole, part):
    ledger = Ledger()
    found = read("migration", file(by_sex(header, whole, part), "acs5-2022.csv"), ledger=ledger)
    assert set(found["geoid"]) == {"03001"}
    assert kinds(ledger) == {"not_whole_area"}
    with pytest.raises(InputError, match="none of its rows is a whole"):
        read("migration", file(by_sex(header, part), "acs5-2022.csv"))


@pytest.mark.parametrize("column", ["county (or part)", "public use microdata area", "school district (unified)"])
def test_the_apis_other_areas_are_not_their_state(file, column):
    with pytest.raises(InputError, match="other areas"):
        read("migration", file(by_sex(["state", column], ["03", "001"]), "acs5-2022.csv"))


@pytest.mark.parametrize("name", SHAPES)
def test_a_stated_year_must_agree_with_the_name(file, name):
    with pytest.raises(InputError, match="name says 2020"):
        read("migration", file(SHAPES[name], name), vintage=2022)


def test_the_table_view_is_named(file):
    with pytest.raises(InputError, match="ZIP download"):
        read("migration", file("Label (Grouping),Alder!!Estimate\nTotal:,5\n"))
