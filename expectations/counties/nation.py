"""A warning that the counties together stray from the national projection."""

import pandas as pd

from countycast.core.declaration import OPEN_AGE
from expectations.checking.suite import Evidence, Scope, Validation, suite
from expectations.counties.levels import Range, Wording, within_ranges

_SAME_PEOPLE = 0.03  # the base year's gap between estimates and a projection of the same nation
# Each group's youngest and oldest age, and its room as a multiple of the total's.
_GROUPS = {
    "all": (0, OPEN_AGE, 1),
    "0-19": (0, 19, 2.5),
    "20-64": (20, 64, 2),
    "65+": (65, OPEN_AGE, 2),
    "85+": (OPEN_AGE, OPEN_AGE, 4),
}
_ROOM, _DOUBT = 0.01, 0.001  # the total's, and more for each year ahead
_WORDING = Wording(
    "the counties' sum grows as the national projection does",
    "of the counties' sum stray{s} from the national projection",
    'To follow it, use method = "calibrated" with control = "national_projection".',
)


def by_age(cohorts: pd.DataFrame) -> pd.DataFrame:
    return cohorts.groupby(["year", "age"], as_index=False)["population"].sum()


def _groups(cohorts: pd.DataFrame, scope: Scope) -> pd.DataFrame:
    people = by_age(cohorts).pivot(index="year", columns="age", values="population")
    people = people.reindex([year for year in scope.years if year in scope.steps])  # others are interpolated
    sums = {name: people.loc[:, first:last].sum(axis=1, min_count=1) for name, (first, last, _) in _GROUPS.items()}
    return pd.DataFrame(sums).rename_axis(index="year", columns="ages")


@suite(severity="warning")
def plausible_nation(county_cohorts: pd.DataFrame, national_projection: pd.DataFrame, scope: Scope) -> Validation:
    """Counties that make up the nation grow as `national_projection` does, in total and at broad ages, at each step."""
    own, series, base = _groups(county_cohorts, scope), _groups(national_projection, scope), scope.years[0]
    scale = own.loc[base] / series.loc[base].where(series.loc[base] > 0)
    expected = (series * scale.where(pd.Series(abs(scale["all"] - 1) <= _SAME_PEOPLE, scale.index))).stack()
    years, ages = (expected.index.get_level_values(name) for name in ("year", "ages"))
    room = expected * (_ROOM + _DOUBT * (years - base)) * ages.map(lambda name: _GROUPS[name][2])
    people = own.stack()
    found = Range(_WORDING, people, expected - room, expected + room)
    return within_ranges(people, {"population": found})


EVIDENCE: Evidence = {"national_projection": by_age}
