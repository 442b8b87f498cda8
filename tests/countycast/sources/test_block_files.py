"""The redistricting file and LODES, on the demo's made-up samples."""

import pandas as pd
import pytest

from countycast.core.errors import InputError
from countycast.core.ledger import Ledger
from tests.support import DEMO, kinds, read, zipped

NORTH = {path.name.removeprefix("made-up-"): path.read_text() for path in sorted(DEMO.glob("*xn*.pl"))}
GEO, HOUSING = "xngeo2020.pl", "xn000022020.pl"
LODES = (DEMO / "made-up-xn_wac_S000_JT00_2022.csv").read_text()


def without_last_line(text):
    return "".join(text.splitlines(True)[:-1])


def test_a_zip_reads_as_its_files_in_any_order_and_joins_by_record(file):
    shuffled = "".join(reversed(NORTH[HOUSING].splitlines(True))).replace("|02|00000", "|02|")
    packed = read("census_blocks", file(zipped(**NORTH | {HOUSING: shuffled}), "xn2020.pl.zip"))
    pd.testing.assert_frame_equal(packed, read("census_blocks", *(DEMO / f"made-up-{name}" for name in NORTH)))
    assert set(packed["year"]) == {2020}
    assert set(packed["place"].dropna()) == {"0300100", "0300200"}


@pytest.mark.parametrize(
    ("changes", "message"),
    [
        ({HOUSING: ""}, "lacks its segment 2"),
        ({GEO: ""}, "lacks its geographic header"),
        ({HOUSING: without_last_line(NORTH[HOUSING])}, r"xn000022020.pl\]: it lacks record 46"),
        ({GEO: without_last_line(NORTH[GEO])}, r"xngeo2020.pl\]: it lacks record 46"),
        ({HOUSING: NORTH[HOUSING][:-30]}, "stops in the middle"),
        ({HOUSING: NORTH[HOUSING].replace("\n", "1\n", 1)}, "line 1: h0010001 .* is not the sum"),
        ({GEO: NORTH[GEO].replace("|750|", "|140|")}, "has no blocks"),
    ],
    ids=range(7),
)
def test_an_incomplete_file_is_refused(file, changes, message):
    with pytest.raises(InputError, match=message):
        read("census_blocks", file(zipped(**NORTH | changes), "xn2020.pl.zip"))


@pytest.mark.parametrize(("role", "pattern"), [("census_blocks", "*.pl"), ("block_jobs", "*_wac_*")])
def test_other_states_are_left_out(role, pattern):
    assert set(read(role, *DEMO.glob(pattern), states=["07"])["block"].str[:2]) == {"07"}


def test_an_earlier_census_is_not_added_to_a_later(file, demo):
    new = demo["census_blocks"]
    old, ledger = new.assign(year=2010, block=new["block"].str[:11] + "9" + new["block"].str[12:]).head(2), Ledger()
    found = read("census_blocks", *DEMO.glob("*.pl"), file(old.to_csv(index=False)), ledger=ledger)
    assert found.equals(new)
    assert kinds(ledger) == {"superseded"}


def test_a_segment_in_the_wrong_role_is_named(file):
    with pytest.raises(InputError, match="redistricting file, which belongs to the role census_blocks"):
        read("blocks", file(NORTH[HOUSING]))


def lodes(*rows):
    header = ",".join(["w_geocode", "C000", *(f"CNS{n:02d}" for n in range(1, 21))])
    return "\n".join(
        [header, *(f"{block},{total},0,0,0,0,{made},{'0,' * 14}{public}" for block, total, made, public in rows), ""]
    )


def test_lodes_keeps_the_sectors_that_have_jobs(file):
    found = read("block_jobs", file(lodes(("30010001001000", 7, 3, 4)), "xn_wac_S000_JT00_2021.csv"))
    assert found.to_numpy().tolist() == [["030010001001000", 2021, "31-33", 3], ["030010001001000", 2021, "92", 4]]


def test_lodes_sectors_must_add_to_all_jobs(file):
    with pytest.raises(InputError, match=r"line 2 \(block 030010001001000\): c000"):
        read("block_jobs", file(lodes(("030010001001000", 8, 3, 4))), vintage=2021)


def test_lodes_needs_a_year(file):
    with pytest.raises(InputError, match="year only in its name"):
        read("block_jobs", file(LODES))
    assert set(read("block_jobs", file(LODES), vintage=2019)["year"]) == {2019}


def test_a_later_lodes_file_replaces_even_the_cells_that_it_has_no_row_for(file):
    earlier = file(lodes(("030010001001000", 7, 3, 4)), "xn_wac_S000_JT00_2021.csv")
    later, ledger = file(lodes(("030010001001000", 3, 3, 0)), "xn_wac_S000_JT02_2021.csv"), Ledger()
    assert read("block_jobs", earlier, later, ledger=ledger)["jobs"].tolist() == [3]
    assert kinds(ledger) == {"superseded", "some_jobs_only"}
