"""`python -m benchmarks.counties RELEASE FILE...`: a release's first step against later population estimates."""

import sys
from pathlib import Path

import pandas as pd

from countycast.core.declaration import STEP
from countycast.core.ledger import Ledger
from countycast.files.paths import InputFile
from countycast.inputs.roles import read_table
from countycast.rates.roles import POPULATION_ESTIMATES

_BANDS = {"all": (0, 85), "0-4": (0, 0), "5-19": (5, 15), "20-24": (20, 20), "25-64": (25, 60), "65+": (65, 85)}
_BANDS |= {"85+": (85, 85)}


def by_age_band(cohorts: pd.DataFrame) -> pd.DataFrame:
    """People, with a row for each band and a column for each year."""
    people = cohorts.groupby(["age", "year"])["population"].sum().unstack()
    return pd.DataFrame({name: people.loc[first:last].sum() for name, (first, last) in _BANDS.items()}).T


def yearly_components(components: pd.DataFrame) -> pd.DataFrame:
    """Births, deaths and net migrants a year, by the year in which each step ends."""
    rows = components.assign(net_migrants=components["in_migrants"] - components["out_migrants"])
    return rows.groupby("year")[["births", "deaths", "net_migrants"]].sum() / STEP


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
