"""`python -m benchmarks.maine_2042 RELEASE WORKBOOK`: a Maine release beside the State Economist's 2042 projections."""

import sys
from pathlib import Path

import pandas as pd

from benchmarks.counties import by_age_band, yearly_components
from countycast.core.declaration import AGES, STEP

_YEARS = range(2022, 2043, STEP)


def totals(release: Path, workbook: Path) -> pd.DataFrame:
    state = pd.read_excel(workbook, sheet_name="summary", header=1, index_col=0, nrows=17).iloc[:, 4]
    ours = pd.concat(pd.read_parquet(release / f"{level}_totals.parquet") for level in ("county", "state"))
    ours = ours[ours["year"] == 2042]
    names = ours["name"].str.removesuffix(" County").where(ours["geoid"] != "23", "Maine")
    ours = ours.set_index(names)[["population", "low", "high"]]
    return ours.assign(state=state, percent_gap=100 * (ours["population"] / state - 1))


def state_cohorts(workbook: Path) -> pd.DataFrame:
    """The sheet has a block of years for women, for men and, last, for both."""
    sheet = pd.read_excel(workbook, sheet_name="ME", header=None, index_col=0).iloc[:, 1 : 1 + len(AGES)]
    sheet = sheet.set_axis(list(AGES), axis=1).set_axis(pd.to_numeric(sheet.index, errors="coerce"))
    both = sheet[~sheet.index.duplicated(keep="last")].loc[list(_YEARS)].astype(float).set_axis(list(_YEARS))
    return both.rename_axis(index="year", columns="age").stack().reset_index(name="population")


def change(bands: pd.DataFrame) -> pd.DataFrame:
    """The workbook has no components. These two parts of each step's yearly change are what its ages reveal."""
    children = bands.loc["0-4"]
    parts = {"new children": children, "migrants less deaths, 5+": bands.loc["all"].diff() - children}
    return pd.DataFrame(parts).dropna() / STEP


if __name__ == "__main__":
    release, workbook = map(Path, sys.argv[1:])
    ours, state = map(by_age_band, (pd.read_parquet(release / "county_cohorts.parquet"), state_cohorts(workbook)))
    for table in (
        totals(release, workbook),
        pd.concat({"ours": ours.loc["all"], "state": state.loc["all"]}, axis=1),
        pd.DataFrame({"ours": ours[2042], "state": state[2042], "percent_gap": 100 * (ours[2042] / state[2042] - 1)}),
        change(ours).join(change(state).add_suffix(" (state)")),
        yearly_components(pd.read_parquet(release / "county_components.parquet")),
    ):
        print(table.round(1).to_string(), end="\n\n")
