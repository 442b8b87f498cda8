"""`python -m benchmarks.counties RELEASE FILE...`: a release's first step against later population estimates."""

import sys
from pathlib import Path

import pandas as pd

from countycast.core.ledger import Ledger
from countycast.files.paths import InputFile
from countycast.inputs.roles import read_table
from countycast.rates.roles import POPULATION_ESTIMATES


def compare(release: Path, files: list[str]) -> pd.Series:
    cohorts = pd.read_parquet(release / "county_cohorts.parquet")
    observed = read_table(POPULATION_ESTIMATES, [InputFile(Path(file), file) for file in files], Ledger())
    year = sorted(cohorts["year"].unique())[1]
    both = cohorts[cohorts["year"] == year].merge(observed, on=POPULATION_ESTIMATES.key, suffixes=("", "_observed"))

    def error(*by: str) -> pd.Series:
        sums = both.groupby(list(by))[["population", "population_observed"]].sum()
        return 100 * (sums["population"] / sums["population_observed"] - 1)

    by_age = {f"% error, all counties, age {age}": value for age, value in error("age").items()}
    medians = {
        "median absolute % error, counties": error("geoid").abs().median(),
        "median absolute % error, county age groups": error("geoid", "age").abs().median(),
    }
    return pd.Series({"% error, all counties": error("year").item()} | medians | by_age, name=year)


if __name__ == "__main__":
    print(compare(Path(sys.argv[1]), sys.argv[2:]).round(1))
