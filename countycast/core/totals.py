"""Sums of cohorts, and the names of places."""

import pandas as pd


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
