"""Made-up figures, under a real state's name."""

import pytest

from countycast.core.errors import InputError
from countycast.core.ledger import Ledger
from tests.support import cell, kinds, read

WORKBOOK = (
    "Intercensal Estimates of the Resident Population for Counties in Maine\n"
    "Geographic Area,Base,Population Estimate (as of July 1),,Census\n,,2018,2019,\nMaine,1,50,60,2\n"
    '".La Peña County, Maine",1,20,25,2\n".New County, Maine",1,30,35,2\nA note\n'
)
TOTALS = "STATE,COUNTY,CTYNAME,POPESTIMATE2009,CENSUS2010POP,POPESTIMATE2010\n23,1,LaPena County,10,11,12\n"


def test_intercensal_totals_have_population_only(file):
    ledger = Ledger()
    table = read("components", file(TOTALS, "a.csv"), file(WORKBOOK, "b.csv"), ledger=ledger)
    assert table.query("geoid == '23001'")["population"].tolist() == [10, 12, 20, 25]
    assert cell(table, "population", geoid="23", year=2019) == 60
    assert table[["births", "deaths", "net_migration"]].isna().all(axis=None)
    assert kinds(ledger) == {"unmatched_name"}


@pytest.mark.parametrize(("role", "cause"), [("components", "has no codes"), ("town_population", "of counties")])
def test_where_the_workbook_cannot_serve(file, role, cause):
    with pytest.raises(InputError, match=cause):
        read(role, file(WORKBOOK))
