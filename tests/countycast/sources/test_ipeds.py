import pytest

from countycast.core.errors import InputError
from countycast.core.ledger import Ledger
from tests.support import cell, kinds, read

TABLES = {
    "hd": "UNITID,ICLEVEL,COUNTYCD\n1,1,3001\n2,1,-2\n",
    "efb": "UNITID,LSTUDY,EFBAGE,EFAGE07,EFAGE08\n1,1,1,100,100\n1,2,1,100,100\n1,2,2,60,100\n1,2,4,60,100\n"
    "1,2,11,20,0\n1,2,14,20,0\n2,1,1,5,5\n2,1,4,5,5\n",
    "dist": "UNITID,EFDELEV,EFDETOT,EFDEEXC\n1,1,200,50\n",
    "efc": "UNITID,EFCSTATE,EFRES01\n1,3,24\n1,7,12\n1,90,4\n1,58,36\n1,99,40\n",
    "cc": "UNITID,AWLEVELC,CSTOTLT,CSUND18,CS18_24,CS25_39,CSABV40\n1,5,32,0,8,24,0\n1,1,99,0,99,0,0\n",
}


def test_a_worked_college(file):
    ledger = Ledger()
    college = read("college", *(file(text, name) for name, text in TABLES.items()), ledger=ledger)
    men = college[college["sex"] == "male"]
    assert college["enrolled"].sum() == 200
    assert cell(men, "population", age=15) == (60 + 15) * 0.75  # with 60 / 80 of those of unknown age
    assert cell(men, "population", age=45) == (10 + 2.5) * 0.75
    assert cell(men, "entrants_out_of_state", age=15) == pytest.approx(16 / 2 * 0.75)
    assert cell(men, "entrants_in_state", age=15) == pytest.approx(24 / 2 * 0.75)
    assert cell(men, "completers", age=25) == 24 / 3 / 2 * 0.75
    assert kinds(ledger) == {"age_imputed", "no_county"}


def test_a_revised_file_replaces_the_first(file):
    revised = file("UNITID,LSTUDY,EFBAGE,EFAGE07,EFAGE08\n1,1,1,3,4\n1,1,4,3,4\n", "rv")
    assert read("college", file(TABLES["hd"], "hd"), file(TABLES["efb"]), revised)["population"].sum() == 7


def test_a_college_missing_from_an_even_year_is_a_warning(file):
    ledger, tables = Ledger(), TABLES | {"hd": TABLES["hd"] + "3,1,3003\n", "dist": TABLES["dist"] + "3,1,900,\n"}
    read("college", *(file(text, name) for name, text in tables.items()), ledger=ledger)
    assert cell(ledger.frame(), "before", kind="no_enrolment", geoid="03003") == 900


def test_enrolment_needs_the_directory(file):
    with pytest.raises(InputError, match="also needs IPEDS HD"):
        read("college", file(TABLES["efb"]))
