"""From each file's rows to one tidy table: repeats refused, codes brought up to date, later files winning."""

from collections.abc import Mapping

import numpy as np
import pandas as pd

from countycast.core.declaration import SERIES, Table
from countycast.core.errors import InputError, name_key
from countycast.core.geography import COUNTY_RENAMES, successor
from countycast.core.keys import kept, repeats
from countycast.core.ledger import Kind, Ledger
from countycast.core.totals import sum_rows
from countycast.files.age_spans import SPAN
from countycast.files.layout import Part


def refuse_repeats(part: Part, table: Table) -> None:
    frame = part.frame
    key = [name for name in dict.fromkeys([*table.key, *SPAN]) if name in frame]
    if "geoid" in key and frame["geoid"].isna().all() and "name" in frame:
        key += [name for name in ("name", "in_county") if name in frame]
    repeated = frame[repeats(frame, key)]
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


def gather_mergers(parts: list[Part], table: Table, recodes: Mapping[str, str], ledger: Ledger) -> list[Part]:
    """Bring merging places into one part when each has a file of its own, as in QCEW, so that they are added.

    Files that share any cell are editions of the same table, and there the later wins instead.
    """
    if len(parts) == 1 or "geoid" not in table.key:
        return parts
    codes = {geoid for part in parts for geoid in part.frame["geoid"].dropna().unique()}
    successors = {old: successor(old, recodes) for old in codes}
    targets = {new for old, new in successors.items() if old != new and old[:5] not in COUNTY_RENAMES}
    if not targets:
        return parts
    keys = pd.concat([part.frame[table.key].assign(part=n) for n, part in enumerate(parts)], ignore_index=True)
    editions = keys.loc[repeats(keys, table.key), "part"].unique()
    keys = keys.assign(geoid=keys["geoid"].map(successors))[
        lambda k: k["geoid"].isin(targets) & ~k["part"].isin(editions)
    ]
    clashes = keys[keys.groupby(table.key, dropna=False)["part"].transform("nunique") > 1]
    if clashes.empty:
        return parts
    ledger.record(Kind.MERGED_ACROSS_FILES, clashes["geoid"].unique())
    parts, pieces = parts.copy(), []
    for n in sorted(clashes["part"].unique()):
        merging = parts[n].frame["geoid"].map(successors).isin(clashes["geoid"]).to_numpy()
        pieces.append(parts[n].frame[merging])
        parts[n] = parts[n]._replace(frame=parts[n].frame[~merging])
    parts[n] = parts[n]._replace(frame=pd.concat([parts[n].frame, *pieces]))
    return parts


def recode(frame: pd.DataFrame, table: Table, recodes: Mapping[str, str], file: str, ledger: Ledger) -> pd.DataFrame:
    """Change old geoids to new, adding up places that merged. A county's towns move with it."""
    if "town" in frame:
        frame = frame.assign(town=frame["town"].map(lambda town: successor(town, recodes), na_action="ignore"))
    if "geoid" not in frame:
        return frame
    changes = {old: new for old in frame["geoid"].dropna().unique() if (new := successor(old, recodes)) != old}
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
    for column in table.values:
        if column.of_group and column.name in frame:
            frame[column.name] = frame[column.name].mask(frame["geoid"].isin(merged["geoid"]))
    merged = frame.loc[merged.index]
    successor_last = merged.loc[moved[merged.index].sort_values(ascending=False, kind="stable").index]
    return pd.concat([frame.drop(merged.index), sum_rows(successor_last, table.key, table)], ignore_index=True)


def later_wins(parts: list[Part], table: Table, ledger: Ledger) -> pd.DataFrame:
    if len(parts) == 1:
        return parts[0].frame
    frame = pd.concat([part.frame.assign(part=n) for n, part in enumerate(parts)], ignore_index=True)
    if SERIES in table.values:
        frame["series"] = frame.get("series", frame["part"] + 1).fillna(frame["part"] + 1)
    key = table.key + (["name"] if "geoid" in table.key and frame["geoid"].isna().any() and "name" in frame else [])
    contested = frame[repeats(frame, key)]
    contested = contested.assign(before=_measure(contested, table))
    winner = contested.groupby(key, dropna=False)[["part", "before"]].transform("last", skipna=False)
    lost = contested.assign(winner=winner["part"], after=winner["before"])[contested["part"] != winner["part"]]
    places = lost["geoid"].fillna("") if "geoid" in lost else pd.Series("", lost.index)
    sums = lost.groupby([places, "part", "winner"])[["before", "after"]].sum(min_count=1)
    files = [f"{parts[loser].name} by {parts[later].name}" for _, loser, later in sums.index]
    ledger.record(Kind.SUPERSEDED, sums.index.get_level_values(0), files, sums["before"], sums["after"])
    return kept(frame, ~frame.index.isin(lost.index))
