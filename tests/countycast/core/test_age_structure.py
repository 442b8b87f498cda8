import numpy as np
import pytest

from countycast.core.age_structure import dependency_ratio, generations, median_age

FLAT = np.full(18, 500.0)  # 100 at each year of age, and 500 at 85 and over


def test_a_flat_pyramid():
    assert median_age(FLAT) == 45
    assert dependency_ratio(FLAT, "65 and over") == pytest.approx(100 * 25 / 45)
    assert dependency_ratio(FLAT, "Under 20") == pytest.approx(100 * 20 / 45)
    # On July 1, 2020 the Baby Boom is 55.5 to 74.5, and those born from 2013 are under 7.5.
    assert generations(FLAT, 2020) == pytest.approx([1050 + 500, 1900, 1600, 1600, 1600, 750, 0])


@pytest.mark.parametrize("year", [1990, 2030, 2100])
def test_generations_hold_everyone(year):
    assert generations(FLAT, year).sum() == pytest.approx(FLAT.sum())


def test_the_median_is_interpolated_and_unknown_in_the_open_group():
    people = np.zeros((3, 18))
    people[0, [0, 2]], people[1, -1] = [10, 30], 5
    np.testing.assert_allclose(median_age(people), [10 + 5 / 3, np.nan, np.nan])
