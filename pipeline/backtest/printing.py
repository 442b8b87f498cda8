"""Scores as grids, with a column for each launch and horizon."""

import pandas as pd

from countycast.core.errors import some
from pipeline.terminal import print_grid, say


def with_trials(scores: pd.DataFrame) -> pd.DataFrame:
    scores = scores.sort_values(["launch", "horizon"], kind="stable")
    return scores.assign(trial=scores["launch"].astype("str") + "+" + scores["horizon"].astype("str"))


def grid(title: str, scores: pd.DataFrame, rows: str, value: str, style: str = "{:.2f}") -> None:
    scores = scores.dropna(subset=value)
    if scores.empty:
        return
    cells = scores.pivot(index=rows, columns="trial", values=value).loc[scores[rows].unique(), scores["trial"].unique()]
    print_grid(title, cells.map(style.format, na_action="ignore").fillna("").rename(index="  {}".format), 30)


def errors_by_method(label: str, scores: pd.DataFrame) -> None:
    grid(f"{label}, median absolute", scores, "method", "median_ape")
    grid(f"{label}, mean absolute", scores, "method", "mean_ape")
    grid(f"{label}, median bias", scores, "method", "median_bias", "{:+.2f}")


def coverage(scores: pd.DataFrame, rows: str = "method") -> None:
    grid("Inside the 80% interval", scores, rows, "coverage", "{:.1f}")


def censuses(scores: pd.DataFrame) -> None:
    across, inside = (scores.loc[scores["crosses_census"] == side, "trial"].unique() for side in (True, False))
    if len(across):
        say(f"Across a census, so the errors include its correction to the estimates: {some(across, 40)}.")
    if len(inside):
        say(f"Inside one series of estimates, which flatters every method: {some(inside, 40)}.")
        say("  No count has checked those estimates since the launch. Judge by a score that crosses a census.")


def in_sample(method: str, fitted_to: int, scores: pd.DataFrame) -> None:
    if scores["launch"].min() < fitted_to:
        say(f"{method} was fitted on data up to {fitted_to}, so earlier launches flatter it.")
