import pandas as pd
import pytest

from countycast.core.ledger import Ledger
from countycast.towns.splicing import spliced
from tests.support import grid, kinds

ASH, ELM, REST = "0300100010", "0300100020", "0300199990"


def series(number, years, **towns):
    """Each town grows 2% a year from its figure for 2020."""
    frame = grid(geoid=[globals()[name] for name in towns], year=years, series=number)
    start = frame["geoid"].map({globals()[name]: size for name, size in towns.items()})
    return frame.assign(population=start * 1.02 ** (frame["year"] - 2020))


@pytest.mark.parametrize("second", [2, 1], ids=["two files", "joined in one"])
def test_growth_runs_on_through_a_rebasing(second):
    rows = pd.concat(
        [series(1, range(2012, 2020), ASH=1000, REST=9000), series(second, range(2020, 2025), ASH=1300, REST=8700)]
    )
    found = spliced(rows, 2012, 2024, 2024, ledger := Ledger())
    assert found.loc[ASH].tolist() == pytest.approx([1300 * 1.02**n for n in range(-8, 5)])
    assert kinds(ledger) == {"series_break"}


def test_towns_may_dissolve_and_incorporate_between_series():
    rows = pd.concat(
        [series(1, range(2015, 2020), ASH=1000, REST=9000), series(2, range(2020, 2025), ELM=500, REST=9500)]
    )
    found = spliced(rows, 2015, 2024, 2024, ledger := Ledger())
    assert found[2015].to_dict() == pytest.approx({ELM: 500 / 1.02**5, REST: 9500 / 1.02**5})
    assert kinds(ledger) == {"series_break", "town_replaced"}


def test_a_row_lost_within_a_series_is_not_filled_in():
    rows = series(1, range(2020, 2025), ASH=1000, REST=9000).drop(index=[2, 9])
    assert spliced(rows, 2020, 2024, 2024, Ledger()).isna().sum().sum() == 2
