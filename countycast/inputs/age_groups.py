"""Folding single years and finer groups into five-year age groups."""

from typing import NoReturn

import numpy as np
import pandas as pd

from countycast.core.declaration import AGES, OLDEST, OPEN_AGE, STEP, Table, fills_groups
from countycast.core.errors import InputError, name_key
from countycast.core.keys import kept, ranks
from countycast.files.cells import BARE, Cells
from countycast.rates.roles import BIRTHS, COLLEGE

SPAN = ["age_from", "age_to"]
_YOUNGEST_MOTHER, _OLDEST_MOTHER = 10, 54


def read_ages(cells: Cells, name: str, sparse: bool = False) -> tuple[pd.Series, pd.Series]:
    """Each row's span of ages. Lone numbers are lower bounds of groups, unless the column runs year by year."""
    low, high = cells.ages(name)
    bare = high == BARE
    ages = set(low[bare].unique().tolist())
    if not sparse:
        _refuse_ten_year_bounds(cells, name, low[bare])
    if odd := {age for age in ages if age % STEP}:
        if odd == {1} and 5 in ages:  # an abridged life table: 0, 1, 5, 10
            ends = {age: age + STEP - 1 for age in ages} | {0: 0, 1: 4}
        elif sparse or len(ages) == max(ages) - min(ages) + 1 or len(odd) > len(ages) / 2:
            ends = {age: age for age in ages}
        else:
            cells.fail(bare & low.isin(odd), name, "does not start a five-year group. Use 0, 5 ... 85, or every year.")
    else:
        ends = {age: age + STEP - 1 for age in ages}
    if ages and max(ages) >= OPEN_AGE and max(ages) == low.max():
        ends[max(ages)] = OLDEST
    return low, high.mask(bare, low.map(ends)).astype("int64")


def _refuse_ten_year_bounds(cells: Cells, name: str, bounds: pd.Series) -> None:
    """Read as five-year groups, a place's 15, 25, 35, 45 would double its rates at those ages."""
    firsts = pd.DataFrame({"age": bounds, "place": cells.key.get("geoid", "")}, bounds.index)
    firsts = kept(firsts, ~pd.Series(ranks(firsts, ["place", "age"])).duplicated()).dropna()
    firsts = firsts[firsts.groupby("place")["age"].transform("size") < len(AGES)]
    for _, rows in firsts.groupby("place")["age"]:
        ages = set(rows)
        for line, age in rows.items():
            if {age + 10, age + 20, age + 30} <= ages and not {age + 5, age + 15, age + 25} & ages:
                where = pd.Series(cells.frame.index == line)
                cells.fail(where, name, "seems to start a ten-year group. Write such groups out, as 25-34.")


def fold_ages(frame: pd.DataFrame, table: Table, place: str) -> pd.DataFrame:
    """Sum each group's pieces. Only vital statistics may keep a part of a group, or several groups together."""
    vital = "age_from" in table.names
    others = [name for name in table.key if name not in ("age", *SPAN)]

    def refuse(rows: pd.DataFrame, problem: str) -> NoReturn:
        row = rows.iloc[0]
        ages = f"{row['age_from']}+" if row["age_to"] == OLDEST else f"{row['age_from']}-{row['age_to']}"
        raise InputError(f"{place} {row['line']} ({name_key(row[others].to_dict())}): the ages {ages} {problem}")

    frame = frame.reset_index(names="line")
    if table is BIRTHS:
        frame = frame[_is_mothers_age(frame) | (frame["births"] > 0)]
        if len(stray := frame[~_is_mothers_age(frame)]):
            refuse(stray, "are not a mother's. Give births by the mother's age, from 10 to 54.")
        split = ~_unsplit(frame)
        frame.loc[split, SPAN] = frame.loc[split, SPAN].clip(_YOUNGEST_MOTHER, _OLDEST_MOTHER)

    frame["age"] = np.minimum(frame["age_from"] // STEP * STEP, OPEN_AGE)
    wide = (frame["age_to"] >= frame["age"] + STEP) & (frame["age"] < OPEN_AGE)
    age_column = next(column for column in table.keys if column.name == "age")
    allowed = fills_groups(frame) if vital else _unsplit(frame) & age_column.nullable
    if (wide & ~allowed).any():
        refuse(frame[wide & ~allowed], "cross the five-year groups. Give five-year groups or single years.")

    if not fills_groups(frame).all():
        frame["wide_to"] = frame["age_to"].where(wide, 0)
        frame["width"] = frame["age_to"] - frame["age_from"] + 1
        extremes = {"age_from": "min", "age_to": "max", "line": "min", "width": "sum"}
        frame = sum_rows(frame, [*others, "age", "wide_to"], table, extremes)
        span = frame["age_to"] - frame["age_from"] + 1
        broken = frame["width"] > span if table is COLLEGE else frame["width"] != span
        if broken.any():
            refuse(frame[broken], "are given in pieces that overlap or leave a gap. Give each age once.")
        if not vital and table is not COLLEGE and not fills_groups(frame).all():
            refuse(frame[~fills_groups(frame)], "are only a part of their five-year group. Add the missing ages.")
    frame["age"] = frame["age"].astype("Int64").mask(_unsplit(frame))
    return frame.set_index("line")


def _unsplit(frame: pd.DataFrame) -> pd.Series:
    return (frame["age_from"] == 0) & (frame["age_to"] == OLDEST)


def _is_mothers_age(frame: pd.DataFrame) -> pd.Series:
    return (frame["age_to"] >= _YOUNGEST_MOTHER) & (frame["age_from"] <= _OLDEST_MOTHER)


def sum_rows(frame: pd.DataFrame, by: list[str], table: Table, also: dict[str, str] | None = None) -> pd.DataFrame:
    """Add up rows. A sum with an empty part is empty, unless `withheld` counts that part as a cell of 0 to 9."""
    present = [column for column in table.values if column.name in frame]
    numbers = [column.name for column in present if column.kind in ("number", "integer")]
    rest = {column.name: "last" for column in present if column.name not in numbers} | (also or {})
    unknown = frame[numbers].isna()
    if "withheld" in numbers:
        unknown[table.name] &= frame["withheld"] == 0
    groups = frame.groupby(by, dropna=False, sort=False)
    sums = groups[numbers].sum(min_count=1).mask(unknown.groupby(groups.ngroup().to_numpy()).any().to_numpy())
    if "withheld" in numbers:
        unbounded = unknown[table.name].groupby(groups.ngroup().to_numpy()).any().to_numpy()
        sums["withheld"] = sums["withheld"].mask(unbounded, 0)
    return (pd.concat([sums, groups.agg(rest)], axis=1) if rest else sums).reset_index()
