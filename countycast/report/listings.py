"""Places by year, with their change: the tables that the report and the workbook share."""

from collections.abc import Mapping
from typing import NamedTuple

import pandas as pd

from countycast.report.levels import PLACES, Level, Measure, Names

ALL_SECTORS = "All sectors"
MEASURES = {
    "population": "Population",
    "households": "Households",
    "household_population": "Household population",
    "group_quarters": "Group quarters",
    "jobs": "Jobs",
    "scenarios": "Scenarios",
}


class Listing(NamedTuple):
    labels: pd.DataFrame  # text
    figures: pd.DataFrame  # a column for each year

    @property
    def change(self) -> pd.Series:
        return self.figures.iloc[:, -1] - self.figures.iloc[:, 0]

    @property
    def percent(self) -> pd.Series:
        """Empty where the base is under half a person, which is shown as 0."""
        base = self.figures.iloc[:, 0]
        return 100 * self.change / base.where(base >= 0.5)

    def take(self, rows: pd.Index) -> "Listing":
        return Listing(self.labels.loc[rows], self.figures.loc[rows])


def listing(measure: Measure, place: str, names: Names, by_sector: bool = False) -> Listing | None:
    """With `by_sector`, each place's sectors come before its total."""
    if Level(place) not in measure:
        return None
    figures = measure[Level(place)]
    rows = figures.reset_index(name="figure").assign(last=True)
    if by_sector and (sectors := measure.get(Level(place, ("sector",)))) is not None:
        rows = pd.concat([sectors.reset_index(name="figure").assign(last=False), rows.assign(sector=ALL_SECTORS)])
    order = ["scenario", *(name for name in PLACES[place] if name != "zone" or place == "zone"), "last", "sector"]
    wide = rows.pivot(index=[name for name in order if name in rows], columns="year", values="figure")
    codes = wide.index.to_frame(index=False)
    wide = wide.reset_index(drop=True)
    found = Listing(labels(codes, place, names), wide)
    if "taz" not in codes:
        return found
    return found.take(codes["taz"].sort_values(key=taz_order, kind="stable").index)


def taz_order(tazs: pd.Series) -> pd.Series:
    """So that 9 comes before 10."""
    return tazs.str.zfill(tazs.str.len().max()) if tazs.str.isdigit().all() else tazs


def labels(codes: pd.DataFrame, place: str, names: Names) -> pd.DataFrame:
    def named(level: str) -> pd.Series:
        return codes[level].map({code: names(code) for code in codes[level].unique()})

    columns: Mapping[str, object]
    if place in ("part", "taz"):
        columns = {"TAZ": codes["taz"]} | ({"Town": named("town"), "Code": codes["town"]} if place == "part" else {})
    elif place == "zone":
        columns = {"Zone": codes["zone"], "County": named("county")}
    elif place == "region":
        columns = {"Area": "All projected counties"}
    elif place == "place":
        columns = {"City": named("place"), "State": codes["place"].str[:2].map(names), "Code": codes["place"]}
    else:
        county = {"County": named("county")} if place == "town" else {}
        columns = {place.title(): named(place), **county, "Code": codes[place]}
    details = {name.title(): codes[name] for name in ("scenario", "sector", "sex") if name in codes}
    return pd.DataFrame({**columns, **details}, codes.index)
