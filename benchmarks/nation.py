"""`python -m benchmarks.nation RELEASE NP_D1 NP_A1 NP_A2`: a national release beside the Census Bureau's projection."""

import sys
from pathlib import Path

import pandas as pd

from benchmarks.counties import by_age_band, yearly_components
from countycast.core.declaration import STEP
from countycast.core.ledger import Ledger
from countycast.files.paths import InputFile
from countycast.inputs.roles import read_table
from countycast.rates.roles import NATIONAL_PROJECTION


def ages(county_cohorts: pd.DataFrame, national_projection: pd.DataFrame) -> pd.DataFrame:
    """In the last year. One factor brings the Bureau's series to our base year's total."""
    first, last = county_cohorts["year"].agg(["min", "max"])
    ours, bureau = by_age_band(county_cohorts), by_age_band(national_projection)
    grown = bureau[last] * ours.loc["all", first] / bureau.loc["all", first]
    return pd.DataFrame({"ours": ours[last], "bureau": grown, "percent_gap": 100 * (ours[last] / grown - 1)})


def bureau_components(people: Path, fertility: Path, mortality: Path) -> pd.DataFrame:
    """Yearly means of the five years to each: the Bureau's rates times its people, and migration as the remainder."""
    counts = pd.read_csv(people).query("ORIGIN == 0 and RACE == 0").set_index(["SEX", "YEAR"])

    def events(rates: pd.DataFrame, prefix: str, sex: int) -> pd.Series:
        by_age = rates.set_index("YEAR").filter(like=prefix).rename(columns=lambda name: name.replace(prefix, "POP"))
        return (by_age * counts.loc[sex][by_age.columns]).sum(axis=1, min_count=1)

    births = events(pd.read_csv(fertility).query("GROUP == 0"), "ASFR", 2)
    deaths = events(pd.read_csv(mortality).query("NATIVITY == 0 and SEX == 0 and GROUP == 0"), "ASDR", 0)
    migrants = counts.loc[0]["TOTAL_POP"].diff() - births + deaths
    return pd.DataFrame({"births": births, "deaths": deaths, "net_migrants": migrants}).rolling(STEP).mean()


if __name__ == "__main__":
    release, *files = map(Path, sys.argv[1:])
    series = read_table(NATIONAL_PROJECTION, [InputFile(files[0], files[0].name)], Ledger())
    print(ages(pd.read_parquet(release / "county_cohorts.parquet"), series).round(1))
    ours = yearly_components(pd.read_parquet(release / "county_components.parquet"))
    print(ours.join(bureau_components(*files).add_suffix("_bureau")).round(-3).to_string())
