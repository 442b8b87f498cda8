"""Bringing codes up to date: places that merged are added, and a renamed one counts once."""

from collections.abc import Mapping

import pandas as pd

from countycast.core.declaration import Table
from countycast.core.errors import InputError, name_key
from countycast.core.geography import is_renaming, successor
from countycast.core.keys import repeats
from countycast.core.ledger import Kind, Ledger
from countycast.core.totals import sum_rows
from countycast.files.layout import Part
from countycast.households.blocks import recoded
from countycast.inputs.merge import EMPTY_IS_ABSENT, is_absent, main_count
from countycast.rates.roles import BIRTHS, DEATHS


def gather_mergers(parts: list[Part], table: Table, recodes: Mapping[str, str], ledger: Ledger) -> list[Part]:
    """Bring merging places into one part when each has a file of its own, as in QCEW, so that they are added.

    Files that share any cell are editions of the same table, and there the later wins instead.
    """
    if len(parts) == 1 or "geoid" not in table.key:
        return parts
    codes = {geoid for part in parts for geoid in part.frame["geoid"].dropna().unique()}
    successors = {old: successor(old, recodes) for old in codes}
    targets = {new for old, new in successors.items() if old != new and not is_renaming(old, new)}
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


def _not_to_add(merged: pd.DataFrame, was: pd.Series, table: Table, file: str, ledger: Ledger) -> pd.Index:
    """Of rows that now share a key: a defunct code's empty ones, and a renamed place's second listing."""
    count, moved = main_count(merged, table), was != merged["geoid"]
    cell = merged.groupby(table.key, dropna=False).ngroup()
    renaming = pd.Series(list(map(is_renaming, was, merged["geoid"])), merged.index) & moved
    renamed = (renaming | ~moved).groupby(cell).transform("all")
    spare = pd.Series(False, merged.index)
    if table in EMPTY_IS_ABSENT:
        absent = is_absent(merged, table)
        spare = absent & moved & ~renamed & (~absent & ~moved).groupby(cell).transform("any")
        ledger.record(Kind.RETIRED_CODE_EMPTY, merged["geoid"][spare].unique(), file)

    counted = count > 0
    twice = counted.groupby(cell).transform("sum") > 1
    same = count.groupby(cell).transform("nunique") == 1
    # Events pooled over the year of the renaming are split between the two codes.
    split = twice & ~same & (merged.get("years", 1) > 1) & (table in (BIRTHS, DEATHS))
    for row in merged[renamed & twice & ~same & ~split & moved].head(1).itertuples():
        raise InputError(
            f"{file}: {was[row.Index]} was renamed {row.geoid}, and the two codes have different figures for "
            f"{name_key(merged.loc[row.Index, table.key].to_dict())}. They are one place, so keep one."
        )
    best_first = pd.DataFrame(
        {"counted": counted, "withheld": merged.get("withheld", 0), "known": count.notna(), "new": ~moved}
    )
    best_first = best_first.sort_values(list(best_first), ascending=False, kind="stable").index
    again = cell[best_first].duplicated().reindex(merged.index) & renamed & ~split
    ledger.record(Kind.LISTED_TWICE, merged["geoid"][again & counted].unique(), file)
    twins = (same | ~counted)[~renamed].groupby(merged["geoid"]).all() & twice[~renamed].groupby(merged["geoid"]).any()
    ledger.record(Kind.MERGED_TWINS, twins.index[twins & table.additive], file)
    return merged.index[spare | again]


def recode(frame: pd.DataFrame, table: Table, recodes: Mapping[str, str], file: str, ledger: Ledger) -> pd.DataFrame:
    """Change old geoids to new, adding up places that merged. A county's towns move with it."""
    if "town" in frame:
        frame = frame.assign(town=recoded(frame["town"], recodes))
    if "geoid" not in frame:
        return frame
    changes = {old: new for old in frame["geoid"].dropna().unique() if (new := successor(old, recodes)) != old}
    if not changes:
        return frame
    frame = frame.reset_index(drop=True)
    moved = frame["geoid"].isin(changes)
    sizes = main_count(frame[moved], table).groupby(frame["geoid"][moved]).sum(min_count=1)
    ledger.record(Kind.RECODED, sizes.index.map(changes), "was " + sizes.index, sizes, sizes)
    was = frame["geoid"].copy()
    frame["geoid"] = frame["geoid"].mask(moved, frame["geoid"].map(changes))
    near = frame[frame["geoid"].isin(changes.values())]
    merged = near[near.duplicated(table.key, keep=False)]
    if len(merged):
        frame = frame.drop(_not_to_add(merged, was[merged.index], table, file, ledger))
        merged = frame.loc[merged.index.intersection(frame.index)]
        merged = merged[merged.duplicated(table.key, keep=False)]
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
