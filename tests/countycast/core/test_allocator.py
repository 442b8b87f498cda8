import numpy as np
import pytest
from hypothesis import example, given, settings
from hypothesis import strategies as st

from countycast.core.allocator import Family, Weights, allocate, scale_to
from countycast.core.ledger import Ledger
from tests.support import kinds

NAN = float("nan")


def run(base, total, *weights, trend=False, room=None):
    family = Family(Ledger(), "03001", "taz", [str(n) for n in range(len(base))])
    preferences = [Weights(f"choice {n}", values, trend and n == 0) for n, values in enumerate(weights)]
    return allocate(base, total, preferences, family, room), kinds(family.ledger)


@pytest.mark.parametrize(
    ("base", "total", "weights", "options", "expected", "recorded"),
    [
        ([10, 10], 60, [[1, 3]], {}, [20, 40], set()),
        ([0, 0], 10, [[0, 0], [NAN, 1], [4, 1]], {}, [8, 2], {"weights_fallback"}),
        ([0, 0], 10, [[0, 0]], {}, [5, 5], {"weights_fallback"}),
        ([7], 3, [[5]], {"trend": True}, [3], {"trend_reversed"}),
        ([100, 100], 170, [[-10, -20]], {"trend": True}, [90, 80], set()),
        ([5, 100], 65, [[-10, -10]], {"trend": True}, [0, 65], {"floored"}),
        ([100, 100], 220, [[50, -10]], {"trend": True}, [125, 95], set()),
        # The ratio would give +1000 and -990; A = (10 - 1) / 199.
        ([500, 500], 1010, [[100, -99]], {"trend": True}, [600 + 900 / 199, 401 + 891 / 199], {"additivity"}),
        ([100, 100], 200, [[10, -10]], {"trend": True}, [110, 90], {"additivity"}),
        # The ratio would shrink the child that was growing; A = -0.6.
        ([100, 100], 190, [[35, -15]], {"trend": True}, [114, 76], {"additivity"}),
        ([10, 10, 10], 60, [[1, 1, 1]], {"room": [2, NAN, 12]}, [12, 26, 22], {"capped"}),
        ([10, 10], 30, [[1, 0], [0, 1]], {"room": [4, 50]}, [14, 16], {"capped", "weights_fallback"}),
        ([10, 20], 80, [[1, 1]], {"room": [0, 10]}, [20, 60], {"capped", "capacity_exceeded"}),
        ([0, 0], 8, [[1, 1]], {"room": [0, 0]}, [4, 4], {"capacity_exceeded"}),
    ],
)
def test_worked_cases(base, total, weights, options, expected, recorded):
    values, found = run(base, total, *weights, **options)
    assert values.tolist() == pytest.approx(expected)
    assert found == recorded


def test_scaling_is_recorded_with_both_totals():
    family = Family(Ledger(), "03001", "town", ["a", "b"], (2020,))
    assert scale_to(8, [Weights("size", [1, 3])], family).tolist() == [2, 6]
    assert family.ledger.frame()[["cell", "before", "after"]].to_numpy().tolist() == [["2020, towns", 4, 8]]


SIZE = st.one_of(st.just(0.0), st.integers(0, 20).map(float), st.floats(1e-3, 1e7))
GROWTH = st.one_of(SIZE, SIZE.map(lambda size: -size))


def children(*columns):
    return st.lists(st.tuples(*columns), min_size=1, max_size=8)


@given(children(SIZE, GROWTH), SIZE)
@example([(0, 0), (0, 0)], 9)  # zero bases
@example([(5, -3)], 12)  # a single child
@example([(9, -30), (4, -1)], 0)  # all shrinking
@example([(50, 20), (5, -20)], 55)  # gains and losses that cancel
@settings(max_examples=200)
def test_trends_add_up_stay_positive_and_ignore_order(family, total):
    base, growth = np.array(family, float).T
    values, _ = run(base, total, growth, base, trend=True)
    slack = 1e-6 + 1e-10 * total
    assert values.sum() == pytest.approx(total, abs=slack)
    assert (values >= 0).all()
    assert run(base[::-1], total, growth[::-1], base[::-1], trend=True)[0][::-1] == pytest.approx(values, abs=1e-4)
    # Nobody moves by more than the parent's change and the trends themselves can explain.
    assert np.abs(values - base).sum() <= 4 * abs(total - base.sum()) + 2 * np.abs(growth).sum() + slack


@given(children(SIZE, SIZE, st.one_of(SIZE, st.just(NAN))), SIZE)
@example([(10, 1, 0), (20, 0, 5)], 100)  # a full town
@example([(0, 0, 0)], 3)
@settings(max_examples=200)
def test_capacity_holds_or_the_excess_is_recorded(family, total):
    base, weights, room = np.array(family, float).T
    values, recorded = run(base, total, weights, room=room)
    capacity, slack = np.where(np.isnan(room), np.inf, base + room), 1e-6 + 1e-10 * total
    assert values.sum() == pytest.approx(total, abs=slack)
    assert (values >= 0).all()
    assert ((values - base) * np.sign(total - base.sum()) >= -slack).all()
    if total > capacity.sum() + slack:
        assert "capacity_exceeded" in recorded
        assert (values >= capacity).all()
    else:
        assert (values <= capacity + slack).all()
