"""Folding single years and finer groups into five-year age groups, or for single ages only into the open group."""

from collections.abc import Callable
from typing import NoReturn

import numpy as np
import pandas as pd

from countycast.ages.tables import SINGLE_AGE
from countycast.core.declaration import OLDEST, OPEN_AGE, STEP, Table, fills_groups
from countycast.core.errors import InputError, name_key
from countycast.core.keys import in_order, ranks
from countycast.core.totals import sum_rows
from countycast.files.age_spans import SPAN
from countycast.rates.roles import BIRTHS, COLLEGE

_YOUNGEST_MOTHER, _OLDEST_MOTHER = 10, 54


def fold_ages(frame: pd.DataFrame, table: Table, place: str) -> pd.DataFrame:
    """Sum each group's pieces. Only vital statistics may keep a part of a group, or several groups together."""
    vital = "age_from" in table.names
    others = [name for name in table.key if name not in ("age", *SPAN)]

    def refuse(rows: pd.DataFrame, problem: str) -> NoReturn:
        row = rows.iloc[0]
        ages = f"{row['age_from']}+" if row["age_to"] == OLDEST else f"{row['age_from']}-{row['age_to']}"
        raise InputError(f"{place} {row['line']} ({name_key(row[others].to_dict())}): the ages {ages} {problem}")

    frame = frame.reset_index(names="line")
    if SINGLE_AGE in table.keys:
        return _single_years(frame, table, others, refuse).set_index("line")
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


def _single_years(
    frame: pd.DataFrame, table: Table, others: list[str], refuse: Callable[[pd.DataFrame, str], NoReturn]
) -> pd.DataFrame:
    """Each county, year and sex must run from 0 to an open group, without a gap. Ages over 85 are summed."""
    if (wide := (frame["age_to"] > frame["age_from"]) & (frame["age_from"] < OPEN_AGE)).any():
        refuse(frame[wide], "are not a single year. Give every age from 0 to 84, and 85+.")
    frame = in_order(frame, [*others, "age_from"])
    schedule = ranks(frame, others)
    first, last = np.diff(schedule, prepend=-1) != 0, np.diff(schedule, append=-1) != 0
    due = (frame["age_to"].shift(fill_value=0) + 1).mask(first, 0)
    if (twice := frame["age_from"] < due).any():
        refuse(frame[twice], "overlap those of another row. Give each age once.")
    before = frame.assign(age_from=due, age_to=frame["age_from"] - 1)[frame["age_from"] > due]
    after = frame.assign(age_from=frame["age_to"] + 1, age_to=OLDEST)[last & (frame["age_to"] < OLDEST)]
    if len(gaps := pd.concat([before, after])):
        refuse(gaps, "are missing beside this row. Give every age, with 0 where there is nobody.")
    frame = frame.assign(age=np.minimum(frame["age_from"], OPEN_AGE))
    if (frame["age_from"] > OPEN_AGE).any():
        frame = sum_rows(frame, table.key, table, {"line": "min"})
    return frame.drop(columns=SPAN, errors="ignore")


def _unsplit(frame: pd.DataFrame) -> pd.Series:
    return (frame["age_from"] == 0) & (frame["age_to"] == OLDEST)


def _is_mothers_age(frame: pd.DataFrame) -> pd.Series:
    return (frame["age_to"] >= _YOUNGEST_MOTHER) & (frame["age_from"] <= _OLDEST_MOTHER)
