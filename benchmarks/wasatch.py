"""`python -m benchmarks.wasatch RELEASE COUNCIL_CSV`: a TAZ allocation against the council's own for 2050."""

import sys
from pathlib import Path

import pandas as pd

YEAR = 2050


def proportional(tazs: pd.DataFrame, value: str) -> pd.Series:
    """Each TAZ grows at its town's rate, sector by sector."""
    town = [name for name in ("geoid", "sector") if name in tazs]
    wide = tazs.pivot(index=["taz", *town], columns="year", values=value)
    base, totals = wide.iloc[:, 0], wide.groupby(town)
    share = (base / totals[base.name].transform("sum")).fillna(1 / totals[YEAR].transform("size"))
    return (share * totals[YEAR].transform("sum")).groupby("taz").sum()


def compare(release: Path, council_file: Path) -> pd.DataFrame:
    council = pd.read_csv(council_file, dtype={"taz": str}).set_index("taz")
    rows = {}
    for table, value in (("taz_households", "households"), ("taz_employment", "jobs")):
        tazs = pd.read_parquet(release / f"{table}.parquet")
        ours = tazs[tazs["year"] == YEAR].groupby("taz")[value].sum()
        for method, allocated in (("countycast", ours), ("proportional", proportional(tazs, value))):
            gap = (allocated - council[value]).abs()
            rows[value, method] = {
                "mean gap": gap.mean(),
                "root mean square": (gap**2).mean() ** 0.5,
                "% in another TAZ": 50 * gap.sum() / council[value].sum(),
            }
    return pd.DataFrame(rows).T


if __name__ == "__main__":
    print(compare(Path(sys.argv[1]), Path(sys.argv[2])).round(1))
