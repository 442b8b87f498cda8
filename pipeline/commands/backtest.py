"""`countycast backtest`: how each method would have done, printed and written as Parquet."""

from collections.abc import Sequence
from pathlib import Path

import pandas as pd

from countycast.backtest import scoring
from countycast.backtest.tables import FORECASTS, SCORES
from countycast.files.paths import save
from countycast.project.model import load_project
from countycast.rates.calibrated.constants import FITTED_TO
from countycast.release.parquet import to_parquet
from pipeline.backtest import backtest
from pipeline.projects import find_project
from pipeline.terminal import print_grid, say


def main(project: str, launch: Sequence[int], out: Path) -> None:
    settings = load_project(find_project(project))
    say(settings.name)
    forecasts = backtest(settings, launch, lambda text: say(f"  note: {text}"))
    scores = scoring.scores(forecasts)
    for table, frame in ((FORECASTS, forecasts), (SCORES, scores)):
        save(out / "backtest" / f"{table.name}.parquet", to_parquet(table, frame, settings.name))

    scores = scores.sort_values(["launch", "horizon"], kind="stable")
    scores["trial"] = scores["launch"].astype("str") + "+" + scores["horizon"].astype("str")
    overall, own = scores[scores["by"] == "all"], scores[scores["method"] == "calibrated"]
    totals = overall[overall["measure"] == "totals"]
    say(f"\nPercent errors for {totals['count'].max():,} counties, by launch year + years ahead\n")
    _grid("Totals, median absolute", totals, "method", "median_ape")
    _grid("Totals, mean absolute", totals, "method", "mean_ape")
    _grid("Totals, median bias", totals, "method", "median_bias", "{:+.2f}")
    _grid("Age groups, median absolute", overall[overall["measure"] == "age groups"], "method", "median_ape")
    _grid(
        "calibrated totals, by size", own[(own["by"] == "size") & (own["measure"] == "totals")], "group", "median_ape"
    )
    _grid("calibrated, by age group", own[own["by"] == "age"], "group", "median_ape")
    _grid("Inside the 80% interval", totals.dropna(subset="coverage"), "method", "coverage", "{:.1f}")
    if scores["launch"].min() < FITTED_TO:
        say(f"calibrated was fitted on data up to {FITTED_TO}, so earlier launches flatter it.")
    say(f"Wrote scores.parquet and forecasts.parquet to {out / 'backtest'}")


def _grid(title: str, scores: pd.DataFrame, rows: str, value: str, style: str = "{:.2f}") -> None:
    grid = scores.pivot(index=rows, columns="trial", values=value).loc[scores[rows].unique(), scores["trial"].unique()]
    print_grid(title, grid.map(style.format, na_action="ignore").fillna("").rename(index="  {}".format), 30)
