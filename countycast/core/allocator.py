"""The one allocator: a parent's change split among its children, with caps, floors and recorded fallbacks."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import ArrayLike, NDArray

from countycast.core.cohorts import ratio
from countycast.core.ledger import Adjustment, Kind, Ledger, scaling_kind

Values = NDArray[np.float64]
# Trends nearly cancel when their net is under this share of their gross. The ratio would amplify them over fourfold.
_LEAST_NET_SHARE = 0.25


class Weights(NamedTuple):
    """A basis for splitting. Any NaN makes it unknown."""

    name: str
    values: ArrayLike
    trend: bool = False  # each child's own expected change, in the parent's units and of either sign
    additive: bool = False  # trends are always met by the additivity adjustment, never in their ratio


@dataclass(frozen=True)
class Family:
    """Whose allocation this is, for the ledger."""

    ledger: Ledger
    geoid: str
    level: str  # of the children: "county", "zone", "town" or "taz"
    children: Sequence[str]
    cell: tuple[object, ...] = ()

    @property
    def plural(self) -> str:
        return "counties" if self.level == "county" else f"{self.level}s"

    def at(self, *cell: object) -> "Family":
        return replace(self, cell=(*self.cell, *cell))

    def record(self, kind: Adjustment, note: str = "", before: float = np.nan, after: float = np.nan) -> None:
        self.ledger.record(kind, self.geoid, ", ".join(filter(None, map(str, (*self.cell, note)))), before, after)

    def record_children(self, kind: Adjustment, which: NDArray[np.bool_], before: Any, after: Any) -> None:
        for n in np.flatnonzero(which).tolist():
            child = self.children[n]
            has_geoid = self.level in ("county", "town")
            family, note = (replace(self, geoid=child), "") if has_geoid else (self, f"{self.level} {child}")
            family.record(kind, note, before[n], after[n])


def allocate(
    base: ArrayLike, total: float, preferences: Sequence[Weights], family: Family, room: ArrayLike | None = None
) -> Values:
    """Children that start at `base` and end by adding to `total`, none below 0.

    The first usable weights split the change. What they cannot place, because children hit 0 or fill their `room`
    (NaN for no limit), passes to the next, and last to equal shares.
    """
    values = np.array(base, dtype=float)
    capacity = values + (np.inf if room is None else np.nan_to_num(np.asarray(room, float), nan=np.inf, posinf=np.inf))
    choices = [*preferences, Weights("equal shares", np.ones(len(values)))]
    for rank, choice in enumerate(choices):
        weights = np.asarray(choice.values, float)
        left = total - values.sum()
        if _is_placed(left, total) and not (rank == 0 and choice.trend):
            return values
        can_move = values < capacity if left > 0 else values > 0
        if np.isfinite(weights).all() and (weights[can_move | choice.trend] != 0).any():
            if rank:
                family.record(Kind.WEIGHTS_FALLBACK, f"by {choice.name}", after=left)
            values = _split_within_bounds(values, total, choice, capacity, family)

    excess = total - values.sum()
    if _is_placed(excess, total):
        return values
    # Every child is full, so all exceed their capacity by the same proportion.
    over = values + excess * (values / values.sum() if values.sum() > 0 else 1 / len(values))
    family.record_children(Kind.CAPACITY_EXCEEDED, over > capacity, capacity, over)
    return over


def allocate_each(
    base: Values,
    totals: Values,
    preferences: Sequence[Weights],
    family: Family,
    cells: Sequence[tuple[object, ...]],
    room: ArrayLike | None = None,
) -> Values:
    """`allocate` for many totals, as [total, child]. Those that the first weights meet unhindered are done at once."""
    values, plain = np.tile(base, (len(totals), 1)), np.zeros(len(totals), bool)
    weights = np.asarray(preferences[0].values if preferences else [], float)
    if (
        not any(choice.trend for choice in preferences)
        and np.isfinite(weights).all()
        and (weights >= 0).all()
        and weights.any()
    ):
        change = totals - base.sum()
        values += np.outer(np.where(_is_placed(change, totals), 0, change), weights / weights[weights != 0].sum())
        beyond = False if room is None else values > base + np.asarray(room, float)
        plain = ~((values < 0) | beyond).any(axis=1) & _is_placed(totals - values.sum(axis=1), totals)
    for n in np.flatnonzero(~plain).tolist():
        values[n] = allocate(base, totals[n], preferences, family.at(*cells[n]), room)
    return values


def scale_to(total: float, preferences: Sequence[Weights], family: Family) -> Values:
    """The first weights, which are the children's observed sizes, scaled to add to `total`."""
    observed = np.asarray(preferences[0].values, float)
    if abs(observed.sum() - total) > 1e-6 and observed.sum() > 0:
        family.record(scaling_kind(observed.sum(), total), family.plural, observed.sum(), total)
    return allocate(np.zeros(len(observed)), total, preferences, family)


def _is_placed(left: Any, total: Any) -> Any:
    return abs(left) <= 1e-9 + 1e-12 * total


def _split_within_bounds(start: Values, total: float, choice: Weights, capacity: Values, family: Family) -> Values:
    """Hold each child that would pass a bound at it, and split again among the rest."""
    weights = np.asarray(choice.values, float)
    values, free = start.copy(), weights != 0
    guard = None
    while free.any():
        change = total - values.sum()
        wanted = values.copy()
        guard = _guard(change, weights[free], choice.additive) if choice.trend else None
        wanted[free] += _additivity(change, weights[free]) if guard else change * (weights[free] / weights[free].sum())
        held = wanted.clip(0, capacity)
        if (held == wanted).all():
            values = wanted
            break
        family.record_children(Kind.FLOORED, wanted < -1e-9, wanted, held)
        family.record_children(Kind.CAPPED, wanted > capacity + 1e-9, wanted, held)
        values = np.where(held != wanted, held, values)
        free &= held == wanted
    if guard and not (choice.additive and guard is Kind.ADDITIVITY):
        family.record(guard, family.plural, weights.sum(), total - start.sum())
    return values


def _guard(change: float, growth: Values, additive: bool) -> Kind | None:
    """Why the parent's change cannot be shared in the ratio of raw growth, if it cannot."""
    net, gross = growth.sum(), np.abs(growth).sum()
    if abs(net) == gross and not additive:  # all one way, where the two rules agree
        return Kind.TREND_REVERSED if net * change < 0 else None
    if net * change > 0 and abs(net) >= _LEAST_NET_SHARE * gross and not additive:
        return None
    return Kind.TREND_REVERSED if abs(change - net) > gross else Kind.ADDITIVITY


def _additivity(change: float, growth: Values) -> Values:
    """Each child keeps its growth G and takes A |G| more, where A = (change - sum G) / sum |G|."""
    return growth + (change - growth.sum()) * (np.abs(growth) / np.abs(growth).sum())


def shares_within(sizes: Values, parent_of: NDArray[np.intp]) -> Values:
    """Each row's share of its parent's rows, for all parents at once. A parent with nobody is split equally."""
    sums = np.zeros((parent_of.max(initial=-1) + 1, *sizes.shape[1:]))
    np.add.at(sums, parent_of, sizes)
    equal = (1 / np.bincount(parent_of)[parent_of]).reshape(-1, *[1] * (sizes.ndim - 1))
    return ratio(sizes, sums[parent_of], equal)
