"""From each file's rows to one tidy table: repeats refused, and later files winning."""

from collections.abc import Callable, Sequence

import numpy as np
import pandas as pd

from countycast.core.declaration import SERIES, Table
from countycast.core.errors import InputError, name_key
from countycast.core.keys import kept, repeats
from countycast.core.ledger import Kind, Ledger
from countycast.files.age_spans import SPAN
from countycast.files.layout import Part
from countycast.rates.roles import BIRTHS, COMPONENTS, DEATHS, MIGRATION
from countycast.towns.tables import NAMED

# Here an empty count that is not marked as withheld means that the agency has no such place then.
EMPTY_IS_ABSENT = (BIRTHS, DEATHS, MIGRATION)


def _row_key(frame: pd.DataFrame, table: Table, also: Sequence[str] = SPAN) -> list[str]:
    """Towns without codes are told apart by name, county and state."""
    unnamed = "geoid" in frame and frame["geoid"].hasnans
    return [name for name in dict.fromkeys([*table.key, *also, *["name", *NAMED[1:]] * unnamed]) if name in frame]


def refuse_repeats(part: Part, table: Table) -> None:
    frame = part.frame
    key = _row_key(frame, table)
    repeated = frame[repeats(frame, key)]
    if len(repeated):
        same = repeated[repeated.groupby(key, dropna=False, sort=False).ngroup().to_numpy() == 0]
        row = same[key].rename(columns={"age_from": "age"}).drop(columns=["age_to", "years"], errors="ignore").iloc[0]
        raise InputError(
            f"{part.name}, {part.unit}s {same.index[0]} and {same.index[1]}: {name_key(row.to_dict())} is repeated. "
            "Keep one row, or add them up."
        )


def main_count(frame: pd.DataFrame, table: Table) -> pd.Series:
    """The table's main count, by which an adjustment's size is told."""
    name = next((column.name for column in table.values if column.kind == "number"), None)
    return frame[name] if name in frame else pd.Series(np.nan, frame.index)


def is_absent(rows: pd.DataFrame, table: Table) -> pd.Series:
    return main_count(rows, table).isna() & (rows.get("withheld", 0) == 0)


def later_wins(parts: list[Part], table: Table, ledger: Ledger) -> pd.DataFrame:
    if len(parts) == 1:
        return parts[0].frame
    frame = pd.concat([part.frame.assign(part=n) for n, part in enumerate(parts)], ignore_index=True)
    if SERIES in table.values:
        frame["series"] = frame.get("series", frame["part"] + 1).fillna(frame["part"] + 1)
    key = _row_key(frame, table, ())
    contested = frame[repeats(frame, key)]
    if table is COMPONENTS:  # intercensal totals revise the population and say nothing of births
        flows = [
            name
            for name in frame
            if name in (column.name for column in table.values if column.nullable and column.kind == "number")
        ]
        frame.loc[contested.index, flows] = contested.groupby(key)[flows].ffill()
    elif table in EMPTY_IS_ABSENT:
        contested = contested.iloc[np.argsort(~is_absent(contested, table).to_numpy(), kind="stable")]
    contested = contested.assign(before=main_count(contested, table))
    winner = contested.groupby(key, dropna=False)[["part", "before"]].transform("last", skipna=False)
    lost = contested.assign(winner=winner["part"], after=winner["before"])[contested["part"] != winner["part"]]
    places = lost["geoid"].fillna("") if "geoid" in lost else pd.Series("", lost.index)
    sums = lost.groupby([places, "part", "winner"])[["before", "after"]].sum(min_count=1)
    files = [f"{parts[loser].name} by {parts[later].name}" for _, loser, later in sums.index]
    ledger.record(Kind.SUPERSEDED, sums.index.get_level_values(0), files, sums["before"], sums["after"])
    return kept(frame, ~frame.index.isin(lost.index))


def latest_lists(parts: list[Part], is_whole: Callable[[Part], bool], ledger: Ledger) -> list[Part]:
    """A file that lists all of a county's towns replaces earlier lists for its years, dissolved towns included."""
    parts = parts.copy()
    covered: set[tuple[str, int]] = set()
    listed: set[str] = set()
    counties = [set(part.frame["geoid"].dropna().str[:5].unique()) for part in parts]
    for n in reversed(range(len(parts))):
        frame = parts[n].frame
        if sum(bool(counties[n] & others) for others in counties) < 2:
            continue
        cells = list(zip(frame["geoid"].str[:5], frame["year"], strict=True))
        gone = np.array([cell in covered for cell in cells], bool) & ~frame["geoid"].isin(listed).to_numpy()
        people = frame[gone].groupby("geoid")["population"].last()
        ledger.record(Kind.TOWN_REPLACED, people.index, parts[n].name, people)
        parts[n] = parts[n]._replace(frame=frame[~gone])
        if is_whole(parts[n]):
            covered.update(cells)
            listed.update(frame["geoid"][~gone])
    return parts
