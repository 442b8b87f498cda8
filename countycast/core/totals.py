"""Sums of rows and cohorts, tidy tables of places, and their names."""

from collections.abc import Sequence

import pandas as pd

from countycast.core.declaration import Table


def with_names(frame: pd.DataFrame, *sources: pd.DataFrame | None) -> pd.DataFrame:
    """Add each place's latest name from the first source that has one. A place without one goes by its geoid."""
    name = pd.Series(None, frame.index, "str")
    for source in sources:
        if source is not None:
            named = source.loc[source["name"].notna() & (source["name"] != ""), ["geoid", "year", "name"]]
            named = named.sort_values("year", kind="stable")
            name = name.fillna(frame["geoid"].map(named.groupby("geoid")["name"].last()).astype("str"))
    return frame.assign(name=name.fillna(frame["geoid"]))


def total_population(cohorts: pd.DataFrame) -> pd.DataFrame:
    return cohorts.groupby(["geoid", "year"], as_index=False)["population"].sum(skipna=False)


def state_cohorts(county_cohorts: pd.DataFrame) -> pd.DataFrame:
    by_state = county_cohorts.assign(geoid=county_cohorts["geoid"].str[:2])
    return by_state.groupby(["geoid", "year", "sex", "age"], as_index=False)["population"].sum(skipna=False)


def long_form(wide: Sequence[pd.DataFrame], row: str, value: str) -> pd.DataFrame:
    """Frames of [place, year] as one tidy table."""
    return pd.concat(wide or [pd.DataFrame()]).rename_axis(index=row, columns="year").stack().reset_index(name=value)


def sum_rows(frame: pd.DataFrame, by: list[str], table: Table, also: dict[str, str] | None = None) -> pd.DataFrame:
    """Add up rows. A sum with an empty part is empty, unless `withheld` counts that part as a cell of 0 to 9."""
    present = [column for column in table.values if column.name in frame]
    numbers = [column.name for column in present if column.kind in ("number", "integer")]
    rest = {column.name: "last" for column in present if column.name not in numbers} | (also or {})
    unknown = frame[numbers].isna()
    if "withheld" in numbers:
        unknown[table.name] &= frame["withheld"] == 0
    groups = frame.groupby(by, dropna=False, sort=False)
    sums = groups[numbers].sum(min_count=1).mask(unknown.groupby(groups.ngroup().to_numpy()).any().to_numpy())
    if "withheld" in numbers:
        unbounded = unknown[table.name].groupby(groups.ngroup().to_numpy()).any().to_numpy()
        sums["withheld"] = sums["withheld"].mask(unbounded, 0)
    return (pd.concat([sums, groups.agg(rest)], axis=1) if rest else sums).reset_index()
