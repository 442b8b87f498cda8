import numpy as np
import pytest

from countycast.core.errors import InputError
from countycast.core.ledger import Ledger
from tests.support import cell, kinds, pick, read

HEADER = "Notes\tCounty\tCounty Code\tFive-Year Age Groups\tFive-Year Age Groups Code\tDeaths\n"
ROWS = [
    "\tAlder\t03001\t< 1 year\t1\t30",
    "\tAlder\t03001\t1-4 years\t1-4\t12",
    "\tAlder\t03001\t5-9 years \t5-9\tSuppressed",
    "\tAlder\t03001\tNot Stated\tNS\t11",
    "Total\tAlder\t03001\t\t\t60",
    "\tBirch\t03003\t< 1 year\t1\t10",
]


def export(*settings, header=HEADER, rows=ROWS):
    footer = ["---", "Dataset: Made up, 1999-2020", "Query Parameters:", *settings, "---", "Help: a: b"]
    return header + "\n".join([*rows, *(f'"{line}"' for line in footer)])


def test_the_footer_supplies_sex_and_years(file):
    ledger = Ledger()
    table = read("deaths", file(export("Sex: Female", "Year/Month: 2016; 2017;", "2018")), ledger=ledger)
    assert table[["year", "years", "sex"]].drop_duplicates().to_numpy().tolist() == [[2018, 3, "female"]]
    assert cell(table, "deaths", geoid="03001", age=0) == 42
    assert cell(ledger.frame(), "before", kind="age_not_stated") == 11


def test_without_a_year_filter_the_whole_dataset_is_pooled(file):
    assert read("deaths", file(export())).loc[0, ["year", "years"]].tolist() == [2020, 22]


def test_suppressed_and_hidden_rows_are_withheld_not_zero(file):
    table = read("deaths", file(export("Show Zero Values: False", "Show Suppressed: False")))
    assert np.isnan(cell(table, "deaths", geoid="03001", age=5))
    assert pick(table, geoid="03003")[["deaths", "withheld"]].fillna(-1).to_numpy().tolist() == [[10, 1], [-1, 1]]


def test_a_hidden_row_is_zero_when_suppressed_rows_are_shown(file):
    table = read("deaths", file(export("Show Zero Values: False", "Show Suppressed: True")))
    assert pick(table, geoid="03003")[["deaths", "withheld"]].to_numpy().tolist() == [[10, 0], [0, 0]]


@pytest.mark.parametrize(
    ("setting", "message"),
    [
        ("ICD-10 Codes: C00-D48", r'limited to "ICD-10 Codes: C00-D48" \(footer, line 11\)'),
        ("Race: White", "nothing selected under Race"),
        ("Year/Month: Jan., 2020; Feb., 2020", "whole years"),
        ("Year: 2016; 2018", "consecutive"),
        ("Single-Year Ages: 2 years; 3 years", "leaves ages out"),
    ],
)
def test_an_export_of_only_some_deaths_is_refused(file, setting, message):
    with pytest.raises(InputError, match=message):
        read("deaths", file(export(setting)))


def test_a_state_row_of_only_some_counties_is_not_the_state(file):
    by_state = {"header": "Notes\tState\tState Code\tDeaths\n", "rows": ["\tNorthmark\t03\t500"]}
    assert read("deaths", file(export("States: Alder County (03001)", **by_state)))["geoid"].tolist() == ["03001"]
    with pytest.raises(InputError, match="several places"):
        read("deaths", file(export("States: Alder County (03001); Birch County (03003)", **by_state)))


def test_an_export_that_lost_its_footer_and_first_header_cell(file):
    ledger = Ledger()
    table = read(
        "deaths", file("State\tState Code\tYear\tYear Code\tDeaths\n\tNorthmark\t03\t2018\t2018\t500"), ledger=ledger
    )
    assert cell(table, "deaths", geoid="03", year=2018) == 500
    assert kinds(ledger) == {"no_footer"}


def test_age_code_1_is_read_by_its_label(file):
    header = HEADER.replace("Five-Year Age Groups", "Single-Year Ages")
    rows = [f"\tAlder\t03001\t{label}\t{code}\t10" for code, label in enumerate(["< 1 year", "1 year", "2 years"])]
    assert read("deaths", file(export(header=header, rows=rows))).loc[0, ["age_from", "age_to", "deaths"]].tolist() == [
        0,
        2,
        30,
    ]


def test_infants_from_one_file_complete_another(file):
    shown = ("Show Zero Values: True", "Show Suppressed: True")
    table = read("deaths", file(export(*shown, rows=ROWS[:1]), "a"), file(export(*shown, rows=ROWS[1:2]), "b"))
    assert table[["age_from", "age_to", "deaths"]].to_numpy().tolist() == [[0, 4, 42]]


def test_in_natality_sex_is_the_babys_and_15_is_under_15(file):
    header = (
        "Notes\tState\tState Code\tAge of Mother 9\tAge of Mother 9 Code\tSex of Infant\tSex of Infant Code\tBirths\n"
    )
    rows = [f"\tNorthmark\t03\tUnder 15 years\t15\t{sex}\t{sex[0]}\t11" for sex in ("Female", "Male")]
    assert read("births", file(export(header=header, rows=rows)))[["age", "births"]].to_numpy().tolist() == [[10, 22]]
    with pytest.raises(InputError, match="Fertility needs all births"):
        read("births", file(export("Sex of Infant: Female", header=header, rows=rows[:1])))


def test_other_groupings_are_refused(file):
    with pytest.raises(InputError, match='grouped by "race"'):
        read("deaths", file(export(header=HEADER.replace("Five-Year Age Groups", "Race"))))


def test_columns_in_another_order(file):
    lines = [line.split("\t") for line in export("Sex: Male").splitlines()]
    backwards = "\n".join("\t".join((cells + [""] * (6 - len(cells)))[::-1]) for cells in lines)
    assert read("deaths", file(backwards, "b")).equals(read("deaths", file(export("Sex: Male"))))


def trimmed(column, value, *settings):
    return export(*settings, header=f"County\tCounty Code\t{column}\tDeaths\n", rows=[f"Alder\t03001\t{value}\t40"])


def test_a_grouping_counts_without_its_code_column(file):
    assert read("deaths", file(trimmed("Year", 2019))).loc[0, ["year", "years"]].tolist() == [2019, 1]
    assert set(read("deaths", file(trimmed("Sex", "Male")))["sex"]) == {"male"}


@pytest.mark.parametrize(
    ("text", "problem"),
    [
        (trimmed("Race", "White"), 'grouped by "race"'),
        (trimmed("Five-Year Age Groups Code", 1), "lacks the column"),
        (trimmed("Sex", "Male", "Group By: County; Sex; Year"), "Year, but no column"),
        (trimmed("Sex", "Male", "Group By: County; Sex; Race"), 'grouped by "Race"'),
    ],
)
def test_a_grouping_that_lost_its_column_is_refused(file, text, problem):
    with pytest.raises(InputError, match=problem):
        read("deaths", file(text))
