import numpy as np
import pandas as pd
import pytest

from countycast.core.errors import InputError
from tests.support import cell, read, rows, zipped

QUARTERLY = rows(
    "area_fips own_code industry_code agglvl_code disclosure_code month1_emplvl",
    ["03001", 0, "10", 70, "", 100], ["03001", 5, "102", 72, "", 90], ["03001", 5, "1026", 73, "", 40],
    ["03001", 5, "71", 74, "N", 0], ["03001", 5, "72", 74, "", 30], ["03001", 5, "722", 75, "", 20],
    ["03000", 5, "72", 54, "", 900], ["07001", 5, "72", 74, "", 7],
    ["US000", 5, "72", 14, "", 1], ["C1234", 5, "72", 44, "", 1],
).assign(year=2020, qtr=3, qtrly_estabs=2)  # fmt: skip
QUARTERLY = QUARTERLY.assign(month2_emplvl=QUARTERLY["month1_emplvl"], month3_emplvl=QUARTERLY["month1_emplvl"] * 4)


def split_by(column):
    titled = QUARTERLY.rename(columns={"qtrly_estabs": "qtrly_estabs_count"}).assign(area_title="Made, up")
    return zipped(**{f"2020.q3 {key}.csv": part.to_csv(index=False) for key, part in titled.groupby(column)})


def test_the_single_file(file):
    table = read("qcew", file(QUARTERLY.to_csv(index=False)), states=["03"])
    assert table[["geoid", "naics"]].to_numpy().tolist() == [
        ["03", "72"],
        ["03001", "10"],
        ["03001", "71"],
        ["03001", "72"],
    ]
    assert cell(table, "jobs", geoid="03001", naics="72") == 60
    assert np.isnan(cell(table, "jobs", naics="71"))
    assert [cell(table, name, naics="71") for name in ("establishments", "supersector_jobs", "domain_jobs")] == [
        2,
        80,
        180,
    ]


@pytest.mark.parametrize("column", ["area_fips", "industry_code"])
def test_zips_by_area_and_by_industry_read_alike(file, column):
    pd.testing.assert_frame_equal(
        read("qcew", file(split_by(column), "zip")), read("qcew", file(QUARTERLY.to_csv(index=False)))
    )


def test_an_annual_api_file(file):
    names = {"month1_emplvl": "annual_avg_emplvl", "qtrly_estabs": "annual_avg_estabs"}
    annual = QUARTERLY.drop(columns=["month2_emplvl", "month3_emplvl"]).rename(columns=names).assign(qtr="A")
    assert (
        cell(read("qcew", file(annual.to_csv(index=False, lineterminator="\r\r\n"))), "jobs", naics="10", quarter="A")
        == 100
    )


def test_without_disclosure_codes_withheld_would_read_as_zero(file):
    with pytest.raises(InputError, match="disclosure_code is missing"):
        read("qcew", file(QUARTERLY.drop(columns="disclosure_code").to_csv(index=False)))


def test_merged_counties_add_up_and_drop_their_subtotals(file):
    table = read("qcew", file(split_by("area_fips")), recodes={"07001": "03001"})
    assert cell(table, "jobs", geoid="03001", naics="72") == 60 + 14
    assert table["supersector_jobs"].isna().all()
