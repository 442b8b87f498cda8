"""Sorting and matching by key. Keys repeat a few values millions of times, so each is turned into a number once."""

from collections.abc import Callable, Sequence
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import NDArray

_LONG = 10_000  # rows
_NARROW = 10_000


def _narrow_span(values: pd.Series) -> range | None:
    """Whole numbers in a narrow range, such as years, can serve as their own codes."""
    if values.dtype.kind != "i" or pd.isna(low := values.min()):
        return None
    high = int(values.max())
    return range(int(low), high + 1) if high - int(low) < _NARROW else None


def _recoded(values: pd.Series, codes_of: Callable[[pd.Index], Any]) -> NDArray[np.intp]:
    """`codes_of` gives a number for each distinct value, and then one for an empty value."""
    lengths = None
    if values.dtype == "str" and len(values) > _LONG:  # text comes in runs, and comparing is quicker than hashing
        changes = (values.array[1:] != values.array[:-1]).nonzero()[0] + 1
        if len(changes) < len(values) / 4:
            starts = np.append(0, changes)
            values, lengths = values.take(starts), np.diff(starts, append=len(values))
    codes, distinct = pd.factorize(values)
    found = codes_of(distinct)[codes]
    return found if lengths is None else found.repeat(lengths)


def positions(values: pd.Series, labels: Any) -> NDArray[np.intp]:
    """Where each value is among the labels, or -1."""
    if span := _narrow_span(values):
        found = np.append(pd.Index(labels).get_indexer(span), -1)
        return found[values.to_numpy(np.int64, na_value=span.stop) - span.start]
    return _recoded(values, lambda distinct: np.append(pd.Index(labels).get_indexer(distinct), -1))


def _codes(values: pd.Series) -> tuple[NDArray[np.int64], int]:
    """Numbers that sort as the values do, and a bound on them."""
    if span := _narrow_span(values):
        return values.to_numpy(np.int64, na_value=span.stop) - span.start, len(span) + 1
    codes = _recoded(values, lambda distinct: np.append(pd.factorize(distinct, sort=True)[0], len(distinct)))
    return codes, int(codes.max(initial=0)) + 1


def ranks(frame: pd.DataFrame, key: Sequence[str]) -> NDArray[np.int64]:
    """A number for each row that sorts and repeats as its key does. Empty parts sort last."""
    rank, size = np.zeros(len(frame), np.int64), 1
    for name in key:
        codes, width = _codes(frame[name])
        if size * width >= 2**62:
            rank, size = np.unique(rank, return_inverse=True)[1], len(frame)
        rank *= width
        rank += codes
        size *= width
    return rank


def in_order(frame: pd.DataFrame, key: Sequence[str]) -> pd.DataFrame:
    if len(frame) > 1 and (np.diff(rank := ranks(frame, key)) < 0).any():
        frame = frame.take(np.argsort(rank, kind="stable"))
    return frame.reset_index(drop=True)


def repeats(frame: pd.DataFrame, key: Sequence[str]) -> NDArray[np.bool_]:
    """The rows whose key another row has too."""
    rank = ranks(frame, key)
    if (np.diff(rank) > 0).all():
        return np.zeros(len(frame), bool)
    # Files hold long sorted runs, which a stable sort merges far quicker than a hash table counts them.
    order = np.argsort(rank, kind="stable")
    same = np.flatnonzero(np.diff(rank[order]) == 0)
    repeated = np.zeros(len(frame), bool)
    repeated[order[same]] = repeated[order[same + 1]] = True
    return repeated


def kept(frame: pd.DataFrame, which: Any) -> pd.DataFrame:
    """`frame[which]`, which would fetch text cell by cell. This copies it in runs."""
    which = np.asarray(which, bool)
    if which.all():
        return frame.copy(deep=False)
    return pd.DataFrame({name: frame[name].array[which] for name in frame}, frame.index[which], copy=False)
