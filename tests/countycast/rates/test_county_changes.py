"""Counties across vintages. The codes are real and the figures are made up."""

import pandas as pd
import pytest

from countycast.core.declaration import AGES, SEXES
from countycast.core.errors import InputError
from countycast.core.ledger import Ledger
from countycast.rates.history import select_counties
from countycast.rates.mobility import yearly_rates
from countycast.rates.roles import ACS_BANDS
from tests.support import flat_inputs, grid, kinds, pick, project_counties


def people(geoids, years):
    return grid(geoid=geoids, year=years, sex=SEXES, age=AGES, population=10.0)


@pytest.mark.parametrize("base_year", [2020, 2024])
def test_a_split_county_is_not_projected_beside_its_successors(base_year):
    ledger = Ledger()
    both = pd.concat([people(["02261"], range(2015, 2021)), people(["02063", "02066"], range(2020, 2025))])
    assert set(select_counties(both, base_year, None, ledger)["geoid"]) == {"02063", "02066"}
    assert kinds(ledger) == {"county_replaced"}


def test_an_old_county_beside_some_of_its_successors_is_refused():
    with pytest.raises(InputError, match="but not 02066"):
        select_counties(people(["02261", "02063"], range(2016, 2021)), 2020, None, Ledger())


def test_a_state_is_not_summed_from_old_and_new_counties():
    common = {"direction": "in", "age": ACS_BANDS, "years": 5, "sex": None, "population": 100.0}
    old, new = (
        grid(geoid="09001", year=2014, movers=30.0, **common),
        grid(geoid="09110", year=2023, movers=10.0, **common),
    )
    rates, _ = yearly_rates(pd.concat([old, new]), "in", ["09120"], range(2020, 2025), Ledger())
    assert rates == pytest.approx(0.1)


def test_rows_from_before_a_boundary_change_are_not_the_countys(tmp_path):
    inputs = flat_inputs(("02020", "02195"))
    inputs["migration"]["year"] = 2012
    tables = project_counties(tmp_path, inputs)
    assert set(pick(tables["county_rates"], geoid="02195")["in_migration_source"]) == {"state"}
    assert set(pick(tables["county_rates"], geoid="02020")["in_migration_source"]) == {"county"}
    assert pick(tables["adjustments"], kind="boundary_changed")["geoid"].tolist() == ["02195"]
