"""Rows that are the total of others: a state among its counties, a subtotal among towns, zones or sectors."""

import re
from collections.abc import Iterator
from itertools import product
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from countycast.core.declaration import ALL_SECTORS, Table
from countycast.core.keys import kept, ranks
from countycast.core.ledger import Kind, Ledger
from countycast.taz.tables import BLOCKS, TAZ

Members = NDArray[np.intp]
_SAYS_TOTAL = re.compile(
    r"\b(sub|grand)?totals?\b|^(all|sum)( (sectors|industries|jobs|employment|zones|tazs))?$", re.I
)
_NEAR = 0.02  # a total that is marked as one may come from another edition than its parts
_UNLIKELY = 3  # digits: an unmarked total must match so well that chance would fool us in one table of a thousand
_FEW = 12  # sectors or zones, of which every subset can be tried
_LARGEST = 50_000_000  # cells


def states_by_own_code(frame: pd.DataFrame, table: Table, ledger: Ledger) -> pd.DataFrame:
    """Agencies write a state as county 000. Where the table may hold states it becomes one, and elsewhere it goes."""
    if "geoid" not in table.key:
        return frame
    states = [code for code in frame["geoid"].dropna().unique() if len(code) > 2 and not code[2:].strip("0")]
    if not states:
        return frame
    is_state = frame["geoid"].isin(states)
    if 2 in table.keys[table.key.index("geoid")].digits:
        return frame.assign(geoid=frame["geoid"].mask(is_state, frame["geoid"].str[:2]))
    ledger.record(Kind.TOTAL_LEFT_OUT, states, "a state's code")
    return frame[~is_state.to_numpy()]


def without_totals(frame: pd.DataFrame, table: Table, ledger: Ledger) -> pd.DataFrame:
    """The frame must be in the files' order, since a subtotal stands beside its parts."""
    counts = sorted((column for column in table.values if column.kind == "number"), key=lambda column: column.optional)
    value = counts[0].name if counts else ""
    if value not in frame or not (table.additive or table is TAZ) or table is BLOCKS:
        return frame
    place: list[str] = [name for name in ("taz", "zone", "geoid") if name in table.key]
    for member in (names for names in (["sector"], place) if names and names[0] in table.key):
        while len(totals := _Figures(frame, table, member, value).totals()):
            frame = _take_out(frame, totals, member, table, value, ledger)
    return frame


def _take_out(
    frame: pd.DataFrame, totals: Members, member: list[str], table: Table, value: str, ledger: Ledger
) -> pd.DataFrame:
    is_total = np.isin(pd.factorize(ranks(frame, member))[0], totals)
    sums = frame[is_total].groupby(member, as_index=False, dropna=False)[value].sum()
    label = "" if member == ["geoid"] else f"{member[0]} " + sums[member[0]]
    ledger.record(Kind.TOTAL_LEFT_OUT, sums.get("geoid", ""), label, sums[value], 0)
    # A total tells what the withheld sectors of observed jobs come to, so there it stays under its usual name.
    if member == ["sector"] and frame[value].hasnans and not (frame["sector"] == ALL_SECTORS).any():
        whole = sums["sector"][sums[value].idxmax()]
        frame, is_total = frame.replace({"sector": {whole: ALL_SECTORS}}), is_total & (frame["sector"] != whole)
    return kept(frame, ~is_total)


class _Figures:
    """One value as [member, cell], with members in order of appearance."""

    def __init__(self, frame: pd.DataFrame, table: Table, member: list[str], value: str) -> None:
        row = pd.factorize(ranks(frame, member))[0]
        others = [name for name in table.key if name not in member and name in frame]
        column = pd.factorize(ranks(frame, others), sort=True)[0]
        shape = (row.max(initial=-1) + 1, column.max(initial=-1) + 1)
        self.values = np.zeros(shape if shape[0] * shape[1] <= _LARGEST else (shape[0], 0))
        if self.values.size:
            self.values[row, column] = frame[value].fillna(0).to_numpy(float)
        members = frame.iloc[np.flatnonzero(np.diff(np.maximum.accumulate(row), prepend=-1))]
        self.labels = members[member[0]].fillna("").tolist()
        self.by_code = member == ["geoid"]
        self.parents = [""] * len(members)
        if "geoid" in member:
            digits = {10: 5, 5: 2} if self.by_code else {10: 10}
            self.parents = [f"{len(code)} {code[: digits.get(len(code), 0)]}" for code in members["geoid"].fillna("")]
        names = members["name"].fillna("") if "name" in members and self.by_code else self.labels
        self.named = np.array([bool(_SAYS_TOTAL.search(name.replace("_", " "))) for name in names], bool)
        # A state may stand beside its counties, and `total` beside its sectors: later stages know those.
        meant = np.array([len(label) <= 2 if self.by_code else label == ALL_SECTORS for label in self.labels], bool)
        meant &= self.by_code or member == ["sector"]
        self.members = np.flatnonzero(~meant & self.values.any(axis=1))
        self.sizes = self.values.sum(axis=1)

    def totals(self) -> Members:
        families = pd.Series(self.members).groupby(np.array(self.parents, str)[self.members]).agg(list)
        found = {total for family in families for total in self._of_family(np.array(family))}
        found |= {total for total, parts in self._neighbours() if self._beyond_chance(total, parts)}
        if not self.by_code and len(self.members) <= _FEW:
            found |= {total for total, parts in self._subsets() if self._beyond_chance(total, parts, 2 ** len(parts))}
        return np.array(sorted(found), np.intp)

    def _of_family(self, family: Members) -> Iterator[int]:
        """The member that equals all the others of its county, state or table, wherever it stands."""
        total = int(family[self.sizes[family].argmax()])
        parts = family[family != total]
        if len(parts):
            own, summed = self.values[total], self.values[parts].sum(axis=0)
            coded = self.by_code and self.labels[total].endswith("00000")  # which also serves for a county's remainder
            if (
                (self.named[total] and (own >= (1 - _NEAR) * summed)[own > 0].all())
                or (coded and np.allclose(own, summed, _NEAR))
                or self._beyond_chance(total, parts)
            ):
                yield total

    def _neighbours(self) -> Iterator[tuple[int, Members]]:
        """Each member with the run just before or after it that comes nearest to its size."""
        for order in (self.members, self.members[::-1]):
            sizes = self.sizes[order]
            before = np.append(0, sizes.cumsum())
            start = np.searchsorted((before[1:] + before[:-1]) / 2, before[:-1] - sizes)
            length = np.arange(len(order)) - start
            close = np.abs(before[:-1] - before[start] - sizes) <= self._rounding(length) * self.values.shape[1]
            for at in np.flatnonzero(close & (length > 0)):
                yield int(order[at]), order[start[at] : at]

    def _subsets(self) -> Iterator[tuple[int, Members]]:
        chosen = np.array(list(product([False, True], repeat=len(self.members))), bool)
        gaps = np.abs((chosen @ self.sizes[self.members])[:, None] - self.sizes[self.members])
        close = gaps <= self._rounding(chosen.sum(axis=1))[:, None] * self.values.shape[1]
        for subset, total in np.argwhere(close & ~chosen):
            yield int(self.members[total]), self.members[chosen[subset]]

    @staticmethod
    def _rounding(parts: Any) -> Any:
        return np.sqrt(parts + 1)

    def _beyond_chance(self, total: int, parts: Members, tries: int = 1) -> bool:
        own = self.values[total]
        gap = np.abs(own - self.values[parts].sum(axis=0)).max()
        if not len(parts) or gap > self._rounding(len(parts)):
            return False
        if self.named[total]:
            return not self.named[parts].any()
        # A place's years are much alike, so only the change from cell to cell is fresh evidence.
        clues = np.abs(np.append(own[0] / len(parts), np.diff(own) / np.sqrt(len(parts)))) / (2 * gap + 1)
        digits = np.log10(np.maximum(clues, 1)).sum()
        return len(parts) > 1 and bool(digits >= _UNLIKELY + np.log10(tries * len(self.members)))
