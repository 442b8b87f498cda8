"""`python -m benchmarks.intervals FORECASTS`: how often a back-test's 80% intervals held, in percent."""

import sys

import pandas as pd

from countycast.counties.calibrated.interval import with_state_interval
from countycast.rates.calibrated.fitted import FITTED

BOOM = 1.16  # projected growth in the first ten years


def coverage(forecasts: pd.DataFrame) -> pd.DataFrame:
    """By launch and horizon. A state is the sum of its scored counties."""
    totals = forecasts[(forecasts["method"] == "calibrated") & forecasts["age"].isna()]
    found = {}
    for (launch, horizon), counties in totals.rename(columns={"forecast": "population"}).groupby(["launch", "horizon"]):
        by_state = counties.assign(geoid=counties["geoid"].str[:2]).groupby(["geoid", "year"], as_index=False)
        places = {
            "counties": counties,
            "states": with_state_interval(by_state[["population", "actual"]].sum(), counties, FITTED),
        }
        if horizon == 10:
            places["booms"] = counties[counties["population"] > BOOM * counties["size"]]
        found[launch, horizon] = {
            name: 100 * rows["actual"].between(rows["low"], rows["high"]).mean() for name, rows in places.items()
        }
    return pd.DataFrame(found).T.rename_axis(["launch", "horizon"])


if __name__ == "__main__":
    print(coverage(pd.read_parquet(sys.argv[1])).round(1).to_string())
