"""`countycast backtest`: how each method would have done, printed and written as Parquet."""

from collections import defaultdict
from collections.abc import Sequence
from pathlib import Path

import pandas as pd

from countycast.backtest.tables import BACKTEST
from countycast.files.paths import save
from countycast.project.model import load_project
from countycast.release.parquet import to_parquet
from pipeline.backtest import BACKTESTS, backtest
from pipeline.backtest.printing import with_trials
from pipeline.projects import find_project
from pipeline.terminal import say


def main(project: str, launch: Sequence[int], out: Path) -> None:
    settings = load_project(find_project(project))
    say(settings.name)
    forecasts = backtest(settings, launch, lambda text: say(f"  note: {text}"))
    scores = {test: test.score(forecasts[test.name]) for test in BACKTESTS if test.name in forecasts}
    parts = defaultdict(list)
    for test, frame in scores.items():
        parts[test.scores.name].append(frame)
        parts[test.forecasts.name].append(forecasts[test.name])
    for name, table in BACKTEST.items():
        file = out / "backtest" / f"{name}.parquet"
        if name in parts:
            save(file, to_parquet(table, pd.concat(parts[name], ignore_index=True), settings.name))
        elif file.is_file():
            file.unlink()  # an earlier back-test's would pass for this one's

    for test, frame in scores.items():
        if len(frame):
            test.show(with_trials(frame))
    *others, last = (f"{name}.parquet" for name in parts)
    say(f"Wrote {', '.join(others)} and {last} to {out / 'backtest'}")
