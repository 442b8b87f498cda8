"""Controlled rounding: whole numbers that still add up, each its own value rounded down or up.

Sums by place and sums by sector or cohort form a network, so such a rounding always exists. Of those that do, an
integer programme takes the one nearest to the unrounded figures.
"""

from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray
from scipy import optimize, sparse

_NOISE = 1e-6
_LEANING = 1000  # times a figure's weight


class Figures(NamedTuple):
    """A run of figures in a `Rounding`."""

    at: NDArray[np.intp]
    values: NDArray[np.float64]


class Rounding:
    def __init__(self) -> None:
        self._low: list[Any] = []
        self._high: list[Any] = []
        self._cost: list[Any] = []
        self._terms: list[tuple[Any, Any, Any]] = []  # sum, figure and sign
        self._optional: list[bool] = []

    def add(
        self, values: Any, weight: float = 1.0, at_least: Any = 0, at_most: Any = np.inf, settled: Any = None
    ) -> Figures:
        """`at_least` and `at_most` hold where the sums allow. `settled` are whole numbers that were already chosen."""
        values = np.asarray(values, float)
        low, high = np.floor(values + _NOISE), np.ceil(values - _NOISE)
        if settled is not None:
            low = high = np.asarray(settled, float)
        leaning = (high > at_most).astype(float) - (low < at_least)
        start = sum(map(len, self._low))
        self._low.append(low)
        self._high.append(high)
        self._cost.append(weight * (1 - 2 * (values - low) + _LEANING * leaning))
        return Figures(np.arange(start, start + len(values)), values)

    def link(self, parts: Figures, wholes: Figures, whole_of: Any, optional: bool = False) -> NDArray[np.float64]:
        """Hold each whole to the sum of its parts. `whole_of` is each part's position among them, or -1.

        Returns the gap of each whole that its parts did not add to in the first place. It is left free.
        """
        placed, size = whole_of >= 0, len(wholes.at)
        has_parts = np.bincount(whole_of[placed], minlength=size) > 0
        gap = np.bincount(whole_of[placed], parts.values[placed], size) - wholes.values
        holds = has_parts & (np.abs(gap) <= 1e-4 + 1e-10 * wholes.values)
        row = len(self._optional) + np.cumsum(holds) - 1
        bound = placed & np.append(holds, False)[whole_of]
        self._terms.append((row[whole_of[bound]], parts.at[bound], np.ones(bound.sum())))
        self._terms.append((row[holds], wholes.at[holds], -np.ones(holds.sum())))
        self._optional += [optional] * holds.sum()
        return gap[has_parts & ~holds]

    def solve(self) -> NDArray[np.int64]:
        low, cost = np.concatenate(self._low), np.concatenate(self._cost)
        room = np.concatenate(self._high) - low
        up = np.where(cost < 0, room, 0)
        if self._optional:
            row, column, sign = map(np.concatenate, zip(*self._terms, strict=True))
            sums = sparse.csr_array((sign, (row, column)), shape=(len(self._optional), len(low)))
            needed, optional = -(sums @ low), np.array(self._optional)
            # Each state and year is a problem of its own, and many small ones are far quicker than one large.
            group = sparse.csgraph.connected_components(sparse.bmat([[None, sums], [sums.T, None]]))[1]
            of_sum, of_figure = group[: len(optional)], group[len(optional) :]
            for number in np.unique(of_sum):
                rows, own = np.flatnonzero(of_sum == number), np.flatnonzero(of_figure == number)
                up[own] = _round_up(sums[rows][:, own], needed[rows], optional[rows], cost[own], room[own])
        return (low + up).astype(np.int64)


def _round_up(sums: Any, needed: Any, optional: Any, cost: Any, room: Any) -> Any:
    for held in (np.ones_like(optional), ~optional):
        rows = np.flatnonzero(held)
        equal = optimize.LinearConstraint(sums[rows], needed[rows], needed[rows])
        # A network's best solution is whole without being told to be, and that is far quicker to find.
        for whole in (0, 1):
            found = optimize.milp(cost, integrality=whole, bounds=(0, room), constraints=equal)
            if found.success and np.abs(found.x - np.rint(found.x)).max() < _NOISE:
                return np.rint(found.x)
    raise RuntimeError(f"no controlled rounding was found: {found.message}")
