"""What `run` prints: progress, then a summary of the release."""

import json
import re
import sys
import textwrap
import time
from pathlib import Path
from typing import Self, TextIO

import pandas as pd

from countycast.errors import some
from countycast.geography import STATE_POSTAL

_WIDTH = 110
_MOST_STATES, _MOST_YEARS = 6, 7
# Label, table, column, and the key that counts its places.
_RESULTS = (
    ("Population", "county_totals", "population", "geoid", ("county", "counties")),
    ("Population", "town_totals", "population", "geoid", ("town", "towns")),
    ("Households", "town_households", "households", "geoid", ("town", "towns")),
    ("Households", "taz_households", "households", "taz", ("TAZ", "TAZs")),
    ("Jobs", "county_employment", "jobs", "geoid", ("county", "counties")),
    ("Jobs", "town_employment", "jobs", "geoid", ("town", "towns")),
    ("Jobs", "taz_employment", "jobs", "taz", ("TAZ", "TAZs")),
)


def say(text: str = "", stream: TextIO | None = None, end: str = "\n") -> None:
    """Print, without the control characters through which a name could drive the terminal."""
    print(re.sub(r"[\x00-\x09\x0b-\x1f\x7f-\x9f]", "?", text), file=stream or sys.stdout, end=end, flush=True)


def _many(number: int, one: str, many: str = "") -> str:
    return f"{number:,} {one if number == 1 else many or one + 's'}"


class Progress:
    """A line for each stage, begun when it starts and ended with its time."""

    def __init__(self) -> None:
        self._stage, self._tables, self._started = "", 0, 0.0

    def __enter__(self) -> Self:
        return self

    def __exit__(self, failure: type[BaseException] | None, *_: object) -> None:
        if self._stage:
            self._finish() if failure is None else say("stopped")

    def building(self, stage: str) -> None:
        if stage != self._stage:
            if self._stage:
                self._finish()
            self._stage, self._tables, self._started = stage, 0, time.monotonic()
            say(f"  {stage:<12}", end="")
        self._tables += 1

    def _finish(self) -> None:
        say(f"{_many(self._tables, 'table'):<10} {time.monotonic() - self._started:5.1f} s")


def summarise(release: Path) -> None:
    manifest = json.loads((release / "manifest.json").read_text(encoding="utf-8"))

    def table(name: str) -> pd.DataFrame:
        return pd.read_parquet(release / f"{name}.parquet")

    rows = {}
    for label, name, column, key, words in _RESULTS:
        if name in manifest["tables"]:
            frame = table(name)
            rows[f"{label}, {_many(frame[key].nunique(), *words)}"] = frame.groupby("year")[column].sum()
            if name == "county_totals" and 1 < frame["geoid"].str[:2].nunique() <= _MOST_STATES:
                states = frame.groupby([frame["geoid"].str[:2], "year"])[column].sum().unstack()
                rows |= {f"  {STATE_POSTAL.get(state, f'state {state}')}": years for state, years in states.iterrows()}
    say()
    if rows:
        _print_results(pd.DataFrame(rows).T)
    if "county_scenarios" in manifest["tables"]:
        sums = table("county_scenarios").groupby(["scenario", "year"])["population"].sum().unstack()
        _print_results(sums.sort_values(sums.columns[-1], ascending=False).rename(index="Scenario {}".format))

    checks, adjustments = table("checks"), table("adjustments")
    warned = checks[~checks["success"]]
    say(f"Checks: {checks['success'].sum():,} passed, {_many(len(warned), 'warning')}")
    for check in warned.itertuples():
        first = check.failing_keys.split("; ")[0]
        _warn(f"{check.table}: expected {check.expectation}, but {check.observed}, such as {first}.")
    commonest = some((f"{kind} {count:,}" for kind, count in adjustments["kind"].value_counts().items()), 3)
    say(f"Adjustments: {len(adjustments):,}" + (f" ({commonest.replace(' more', ' more kinds')})" if commonest else ""))
    for (name, detail), found in adjustments[adjustments["warning"]].groupby(["table", "detail"]):
        places = (found["geoid"] + " " + found["cell"]).str.strip()
        examples = f" ({some(places[places != ''], 2, '; ')})" if places.any() else ""
        _warn(f"{name + ': ' if name else ''}{detail.removesuffix('.')}{examples}.")
    say(f"\nPublished {_many(len(manifest['tables']), 'table')} to {release}")
    say(f"{release.parent.parent / 'current'} now points there.")


def _warn(text: str) -> None:
    say(
        textwrap.fill(
            text,
            _WIDTH,
            initial_indent="  warning: ",
            subsequent_indent="    ",
            break_long_words=False,
            break_on_hyphens=False,
        )
    )


def _print_results(results: pd.DataFrame) -> None:
    years = list(results.columns)
    stride = -(-(len(years) - 1) // (_MOST_YEARS - 1))
    shown = results[sorted({*years[:: max(stride, 1)], years[-1]})].map("{:,.0f}".format)
    print_grid("", shown)


def print_grid(title: str, cells: pd.DataFrame, label_width: int = 0) -> None:
    lines = [(title, [str(label) for label in cells.columns]), *((label, list(row)) for label, row in cells.iterrows())]
    label_width = max(label_width, *(len(label) for label, _ in lines))
    width = max(len(cell) for _, row in lines for cell in row) + 2
    for label, row in lines:
        say(f"{label:<{label_width}}" + "".join(f"{cell:>{width}}" for cell in row))
    say()
