"""From each file's rows to one tidy table: repeats refused, codes brought up to date, later files winning."""

from collections.abc import Mapping

import numpy as np
import pandas as pd

from countycast.adjustments import Kind, Ledger
from countycast.errors import InputError, name_key
from countycast.sources.ages import SPAN, sum_rows
from countycast.sources.layout import Part
from countycast.tables.declaration import Table


def refuse_repeats(part: Part, table: Table) -> None:
    frame = part.frame
    key = [name for name in dict.fromkeys([*table.key, *SPAN]) if name in frame]
    if "geoid" in key and frame["geoid"].isna().all() and "name" in frame:
        key.append("name")
    repeated = frame[frame.duplicated(key, keep=False).to_numpy()]
    if len(repeated):
        same = repeated[repeated.groupby(key, dropna=False, sort=False).ngroup().to_numpy() == 0]
        row = same[key].rename(columns={"age_from": "age"}).drop(columns=["age_to", "years"], errors="ignore").iloc[0]
        raise InputError(
            f"{part.name}, {part.unit}s {same.index[0]} and {same.index[1]}: {name_key(row.to_dict())} is repeated. "
            "Keep one row, or add them up."
        )


def _measure(frame: pd.DataFrame, table: Table) -> pd.Series:
    """The table's main count, by which an adjustment's size is told."""
    name = next((column.name for column in table.values if column.kind == "number"), None)
    return frame[name] if name in frame else pd.Series(np.nan, frame.index)


def _successor(geoid: str, recodes: Mapping[str, str]) -> str:
    geoid = recodes.get(geoid, geoid)
    geoid = recodes.get(geoid[:5], geoid[:5]) + geoid[5:]
    return recodes.get(geoid, geoid)


def recode(frame: pd.DataFrame, table: Table, recodes: Mapping[str, str], file: str, ledger: Ledger) -> pd.DataFrame:
    """Change old geoids to new, adding up places that merged. A county's towns move with it."""
    if "town" in frame:
        frame = frame.assign(town=frame["town"].map(lambda town: _successor(town, recodes), na_action="ignore"))
    if "geoid" not in frame:
        return frame
    changes = {old: new for old in frame["geoid"].dropna().unique() if (new := _successor(old, recodes)) != old}
    if not changes:
        return frame
    frame = frame.reset_index(drop=True)
    moved = frame["geoid"].isin(changes)
    sizes = _measure(frame[moved], table).groupby(frame["geoid"][moved]).sum(min_count=1)
    ledger.record(Kind.RECODED, sizes.index.map(changes), "was " + sizes.index, sizes, sizes)
    frame["geoid"] = frame["geoid"].mask(moved, frame["geoid"].map(changes))
    near = frame[frame["geoid"].isin(changes.values())]
    merged = near[near.duplicated(table.key, keep=False)]
    if merged.empty:
        return frame
    if not table.additive:
        if len(merged.drop_duplicates()) == len(merged.drop_duplicates(table.key)):  # the merged places agree
            return frame.drop_duplicates()
        raise InputError(
            f"{file}: recoding gives {merged['geoid'].iloc[0]} two rows, and {table.name} cannot be added up. "
            "Keep one row for the merged place."
        )
    successor_last = merged.loc[moved[merged.index].sort_values(ascending=False, kind="stable").index]
    return pd.concat([frame.drop(merged.index), sum_rows(successor_last, table.key, table)], ignore_index=True)


def later_wins(parts: list[Part], table: Table, ledger: Ledger) -> pd.DataFrame:
    if len(parts) == 1:
        return parts[0].frame
    frame = pd.concat([part.frame.assign(part=n) for n, part in enumerate(parts)], ignore_index=True)
    key = table.key + (["name"] if "geoid" in table.key and frame["geoid"].isna().any() and "name" in frame else [])
    contested = frame[frame.duplicated(key, keep=False)]
    contested = contested.assign(before=_measure(contested, table))
    winner = contested.groupby(key, dropna=False)[["part", "before"]].transform("last", skipna=False)
    lost = contested.assign(winner=winner["part"], after=winner["before"])[contested["part"] != winner["part"]]
    places = lost["geoid"].fillna("") if "geoid" in lost else pd.Series("", lost.index)
    sums = lost.groupby([places, "part", "winner"])[["before", "after"]].sum(min_count=1)
    files = [f"{parts[loser].name} by {parts[later].name}" for _, loser, later in sums.index]
    ledger.record(Kind.SUPERSEDED, sums.index.get_level_values(0), files, sums["before"], sums["after"])
    return frame.drop(lost.index)
