import pytest

from countycast.core.errors import InputError
from countycast.core.ledger import Ledger
from countycast.employment.observed_jobs import observed_employment
from tests.support import grid


@pytest.mark.parametrize(("given", "ours", "old"), [("09003", "09110", "qcew"), ("09110", "09003", "the project")])
def test_connecticuts_two_sets_of_counties_are_named_as_the_cause(given, ours, old):
    with pytest.raises(InputError, match=rf"{old} has Connecticut's old counties \(09003\).*regions \(09110\)"):
        observed_employment(grid(geoid=[given], quarter=["3"]), [ours], "3", {}, 2023, Ledger())
