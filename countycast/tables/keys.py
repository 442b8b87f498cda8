"""Sorting and matching by key. Keys repeat a few values millions of times, so each is turned into a number once."""

from collections.abc import Sequence
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import NDArray


def positions(values: pd.Series, labels: Any) -> NDArray[np.intp]:
    """Where each value is among the labels, or -1."""
    codes, distinct = pd.factorize(values)
    return np.append(pd.Index(labels).get_indexer(distinct), -1)[codes]


def ranks(frame: pd.DataFrame, key: Sequence[str]) -> NDArray[np.int64]:
    """A number for each row that sorts and repeats as its key does. Empty parts sort last."""
    rank, size = np.zeros(len(frame), np.int64), 1
    for name in key:
        codes, distinct = pd.factorize(frame[name], sort=True)
        width = len(distinct) + 1
        if size * width >= 2**62:
            rank, size = np.unique(rank, return_inverse=True)[1], len(frame)
        rank, size = rank * width + codes % width, size * width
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
    return pd.Series(rank).duplicated(keep=False).to_numpy()
