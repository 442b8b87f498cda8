"""`python -m benchmarks.maine_2042 RELEASE WORKBOOK`: a Maine release beside the State Economist's 2042 projections."""

import sys
from pathlib import Path

import pandas as pd


def compare(release: Path, workbook: Path) -> pd.DataFrame:
    state = pd.read_excel(workbook, sheet_name="summary", header=1, index_col=0, nrows=17).iloc[:, 4]
    ours = pd.read_parquet(release / "county_totals.parquet").query("year == 2042")
    ours = ours.set_index(ours["name"].str.removesuffix(" County"))[["population", "low", "high"]]
    ours.loc["Maine", "population"] = ours["population"].sum()
    return ours.assign(state=state, percent_gap=100 * (ours["population"] / state - 1))


if __name__ == "__main__":
    print(compare(*map(Path, sys.argv[1:])).round(1).to_string())
