"""The observed population: which counties a project covers, and their cohorts in any year."""

import math
from collections.abc import Iterable, Sequence
from typing import Any

import numpy as np
import pandas as pd

from countycast.core.cohorts import LABELS, SHAPE, Cohorts, to_array
from countycast.core.declaration import AGES, SEXES, STEP
from countycast.core.errors import InputError, some
from countycast.core.geography import BOUNDARY_CHANGES, REDRAWN_COUNTIES, REPLACEMENTS, UNNAMED_COUNTY, replaced
from countycast.core.keys import in_order, kept, positions, ranks
from countycast.core.ledger import Kind, Ledger
from countycast.core.thousands import require_whole_people


def rate_window(base_year: int) -> range:
    return range(base_year - STEP + 1, base_year + 1)


def years_apart(first: int, last: int, window: range) -> int:
    """How far a period lies from the window; 0 if they overlap."""
    return max(window[0] - last, first - window[-1], 0)


def near_enough(distance: Any, nearest: Any) -> Any:
    """Years outside the window serve only a cell with none inside, and then only the nearest five."""
    return (distance == 0) | ((nearest > 0) & (distance < nearest + STEP))


def counties_of(population: pd.DataFrame, states: Sequence[str] | None) -> pd.DataFrame:
    codes = pd.Index(population["geoid"].unique())
    ours = codes[(codes.str.len() == 5) & (codes.str[:2].isin(states) if states else True)]
    return kept(population, len(ours) == len(codes) or population["geoid"].isin(ours))


def select_counties(
    population: pd.DataFrame, base_year: int, states: Sequence[str] | None, ledger: Ledger
) -> pd.DataFrame:
    """Every county with base-year data, provided that its series is whole."""
    rows = counties_of(population, states)
    split = (rows["sex"].notna() & rows["age"].notna()).to_numpy()
    rank = ranks(rows, ["geoid", "year"])
    runs = np.flatnonzero(np.diff(rank, prepend=-1))  # in sorted rows, one for each county and year
    seen = (
        rows.iloc[runs].assign(split=np.add.reduceat(split.astype(int), runs)).groupby(["geoid", "year"])["split"].sum()
    )
    present = seen.unstack().notna()
    if base_year not in present:
        raise InputError(
            f"population has no county rows for base_year {base_year}; it has the years "
            f"{some(present.columns, 40) or 'none'}. Change base_year, or add a file with that year."
        )
    covered = _one_geography(present.index[present[base_year]], base_year)
    if absent := sorted(set(states or ()) - set(covered.str[:2])):
        raise InputError(f"population has no counties of state {some(absent)} in {base_year}. Add its file.")
    for _, state in present[present.index.str[:2].isin(covered.str[:2])].groupby(lambda geoid: geoid[:2]):
        _require_unbroken(state.drop(list(REDRAWN_COUNTIES), errors="ignore"), base_year)
    recent = present.index[present[[year for year in rate_window(base_year) if year in present]].any(axis=1)]
    retired = sorted(replaced(recent, covered))
    ledger.record(Kind.COUNTY_REPLACED, retired, "population")
    ledger.record(Kind.PLACE_LEFT_OUT, recent.difference(covered).difference(retired), f"no population in {base_year}")

    short = seen[(seen < LABELS.size) & seen.index.get_level_values("geoid").isin(covered)]
    if len(short):
        geoid, year = short.index[0]
        have = to_array(rows[(rows["geoid"] == geoid) & (rows["year"] == year)], "population")
        raise InputError(
            f"population: county {geoid} lacks {some(LABELS[np.isnan(have)])} in {year}. "
            "Give all 36 cohorts of each county and year, with 0 where there is nobody."
        )
    rows = kept(rows, (positions(rows["geoid"], covered) >= 0) & split)
    require_whole_people(kept(rows, rows["year"] == base_year))
    return rows


def _one_geography(counties: pd.Index, base_year: int) -> pd.Index:
    """Two vintages can overlap in the base year. The new counties stand, or the same people would count twice."""
    have = set(counties)
    for old, new in REPLACEMENTS:
        if old & have and new & have and (lacking := new - have - replaced(new, new)):
            raise InputError(
                f"population has both the retired county {some(sorted(old & have))} and its successor "
                f"{some(sorted(new & have))} in {base_year}, but not {some(sorted(lacking))}. "
                "Give all of the new counties, or only the old."
            )
    return counties.difference(sorted(replaced(have, have)))


def on_base_year_lines(rows: pd.DataFrame, first: pd.Series, role: str, base_year: int, ledger: Ledger) -> pd.DataFrame:
    """Leave out rows that describe another area under the same code. `first` is the year of their earliest lines."""
    change = rows["geoid"].map(BOUNDARY_CHANGES).astype(float)
    other = ((first < change) & (change <= base_year)) | ((base_year < change) & (change <= rows["year"]))
    other = other.fillna(False).astype(bool)
    ledger.record(Kind.BOUNDARY_CHANGED, sorted(set(rows["geoid"][other])), role)
    return rows[~other]


def _require_unbroken(present: pd.DataFrame, base_year: int) -> None:
    """A state's counties must share their years: all in the window, and between each one's first and last."""
    years = [year for year in present if present[year].any()]
    holes = [year + 1 for year in years if year + 1 not in years and year + 2 in years and len(years) > STEP - 2]
    present = present.reindex(columns=sorted(years + holes), fill_value=False).astype(bool)
    inside = present.cummax(axis=1) & present.iloc[:, ::-1].cummax(axis=1).iloc[:, ::-1]
    window = present.columns.isin(rate_window(base_year))
    current = present.loc[:, window].any(axis=1).to_numpy()[:, None]
    missing = (~present & (inside | (window & current))).stack()
    if missing.any():
        gaps = some(f"county {geoid} in {year}" for geoid, year in missing.index[missing])
        raise InputError(
            f"population lacks {gaps}. Add the rows; if the county's code changed, map the old code under [recode]."
        )


def record_other_counties(rows: pd.DataFrame, role: str, counties: Sequence[str], ledger: Ledger) -> None:
    """A mistyped code would otherwise show only as a fallback in the county that was meant."""
    codes = pd.Index(rows["geoid"].unique()).difference(counties)
    nearby = (codes.str.len() == 5) & codes.str[:2].isin([county[:2] for county in counties])
    ledger.record(Kind.OTHER_COUNTY, codes[nearby & (codes.str[2:] != UNNAMED_COUNTY)], role)


def record_borrowing_states(borrows: Cohorts, role: str, counties: Sequence[str], ledger: Ledger) -> None:
    """`borrows` marks counties. One county may well lack figures, but a whole state means a forgotten file."""
    whole = pd.Series(borrows).groupby([county[:2] for county in counties]).all()
    ledger.record(Kind.STATE_BORROWED, whole.index[whole], role)


def cohort_blocks(county_history: pd.DataFrame) -> tuple[pd.DataFrame, Cohorts]:
    """A row for each county and year, and its cohorts. The table has all 36 of each, so it is only reshaped."""
    rows, size = county_history, LABELS.size
    first, last = (rows[["geoid", "year"]].iloc[at::size].to_numpy() for at in (0, size - 1))
    ages = rows["age"].to_numpy(int)
    if (
        len(rows) % size
        or (ages.reshape(-1, len(AGES)) != AGES).any()
        or (first != last).any()
        or (rows["sex"].iloc[::size] != SEXES[0]).any()
    ):
        rows = in_order(rows, ["geoid", "year", "sex", "age"])
    return rows.iloc[::size], rows["population"].to_numpy(float).reshape(-1, *SHAPE)


class History:
    """Observed cohorts as arrays. A year without data takes the nearest year's."""

    def __init__(self, county_history: pd.DataFrame) -> None:
        heads, blocks = cohort_blocks(county_history)
        self.counties: list[str] = sorted(heads["geoid"].unique())
        self.years = np.sort(heads["year"].unique())
        self.people = np.full((len(self.counties), len(self.years), *SHAPE), np.nan)
        self.people[positions(heads["geoid"], self.counties), positions(heads["year"], self.years)] = blocks
        self._present = ~np.isnan(self.people[:, :, 0, 0])

    @property
    def states(self) -> list[str]:
        return sorted({county[:2] for county in self.counties})

    def at(self, year: float) -> Cohorts:
        if year != int(year):
            return (math.ceil(year) - year) * self.at(math.floor(year)) + year % 1 * self.at(math.ceil(year))
        nearest = np.where(self._present, np.abs(self.years - year), np.inf).argmin(axis=1)
        return self.people[np.arange(len(self.counties)), nearest]

    def record_gaps(self, years: Iterable[int], ledger: Ledger) -> None:
        for year in sorted(set(years)):
            present = self._present[:, self.years == year].any(axis=1)
            ledger.record(Kind.NEAREST_YEAR, np.asarray(self.counties)[~present] if present.any() else "", str(year))
