"""Reading a column of ages as each row's span."""

import pandas as pd

from countycast.core.declaration import AGES, OLDEST, OPEN_AGE, STEP
from countycast.core.keys import kept, ranks
from countycast.files.cells import BARE, Cells

SPAN = ["age_from", "age_to"]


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
