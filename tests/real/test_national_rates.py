"""Pooled WONDER exports, county beside state, must give back the state files' totals."""

import pytest

from countycast.core.cohorts import to_array
from countycast.core.ledger import Ledger
from countycast.rates.denominators import Denominators
from countycast.rates.history import History, rate_window, select_counties
from countycast.rates.vital_rates import fertility_rates, survival_rates
from tests.support import read


@pytest.fixture(scope="module")
def denominators(shared):
    census = shared / "data" / "census"
    population = read("population", census / "cc-est2024-agesex-all.csv.gz")
    history = History(select_counties(population, 2024, None, Ledger()))
    components = read("components", census / "co-est2024-alldata.csv.gz")
    return Denominators(history, history.at(2024).sum(axis=0), rate_window(2024), components)


@pytest.mark.parametrize(
    ("role", "files", "method", "column", "middle"),
    [
        ("births", "births_*_2020_2024_pooled.csv", fertility_rates, "birth_rate", 2022),
        ("deaths", "deaths_*_2019_2023_pooled.csv*", survival_rates, "death_rate", 2021),
    ],
)
def test_county_rates_imply_the_states_events(shared, denominators, role, files, method, column, middle):
    rows, history = read(role, *sorted((shared / "data" / "vital").glob(files))), denominators.history
    rates = to_array(method(rows, denominators, Ledger()), column, geoid=history.counties)
    assert len(rates) == 3144
    assert ((rates >= 0) & (rates <= 1)).all()
    stated = rows[rows["geoid"].str.len() == 2].groupby("geoid")[role].sum() / 5
    events = (rates * history.at(middle)).sum(axis=(1, 2))
    implied = {state: events[[county[:2] == state for county in history.counties]].sum() for state in history.states}
    assert implied == pytest.approx(stated.to_dict(), rel=0.05)
    assert events.sum() == pytest.approx(stated.sum(), rel=0.02)
