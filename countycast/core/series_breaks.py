"""Where one series of estimates gives way to another. The jump between them is not growth."""

import numpy as np
import pandas as pd

from countycast.core.cohorts import Cohorts

_JUMP = 2.5  # times the state's usual surprise


def series_breaks(growth: Cohorts, files: pd.DataFrame) -> Cohorts:
    """`files` is the series of each [geoid, year]. `growth`, in logs, is into each of its latest years."""
    count = growth.shape[1]
    breaks = _new_file(files.astype(float))[:, -count:] & ~np.isnan(growth)
    return breaks | _census_jump(np.where(breaks, np.nan, growth), files.index.str[:2], files.columns[-count:])


def _census_jump(growth: Cohorts, states: pd.Index, years: pd.Index) -> Cohorts:
    """Series joined within one file show as a year, at a census, when all of a state's places swerve."""
    surprise = pd.DataFrame(growth).diff(axis=1).abs().groupby(states.to_numpy()).transform("median")
    sudden = surprise.gt(_JUMP * surprise.median(axis=1) + 1e-4, axis=0)
    # The year after a jump is as surprising as the jump, since growth falls back.
    jump = sudden & sudden.shift(-1, axis=1, fill_value=True) & (years.to_numpy() % 10 <= 1)
    return (jump & ~jump.shift(axis=1, fill_value=False)).to_numpy() & ~np.isnan(growth)


def _new_file(files: pd.DataFrame) -> Cohorts:
    """Years that follow the end of a file with several years. A file for each year says nothing about series."""
    before, after = files.ffill(axis=1), files.bfill(axis=1)
    run = before.eq(before.shift(axis=1)) & files.notna()
    long_enough = run.astype(float).where(files.notna()).ffill(axis=1).eq(1).to_numpy()
    return (before.to_numpy()[:, :-1] != after.to_numpy()[:, 1:]) & long_enough[:, :-1]
