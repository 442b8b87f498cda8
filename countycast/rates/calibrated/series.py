"""The population up to the base year, cut wherever one series of estimates gives way to another."""

from collections.abc import Collection, Iterator

import numpy as np
import pandas as pd

from countycast.core.cohorts import SHAPE, Cohorts
from countycast.core.declaration import STEP
from countycast.core.errors import InputError
from countycast.core.geography import BOUNDARY_CHANGES
from countycast.core.keys import positions
from countycast.core.ledger import Kind, Ledger
from countycast.core.series_breaks import series_breaks
from countycast.rates.history import cohort_blocks

LONG_RUN = 20  # years


class Series:
    """`people` is [county, year, sex, age] for every year to the base. Skipped years are interpolated."""

    def __init__(
        self, county_history: pd.DataFrame, base_year: int, ledger: Ledger, left_out: Collection[int] = ()
    ) -> None:
        rows, blocks = cohort_blocks(county_history)
        rows, blocks = rows[rows["year"] <= base_year], blocks[(rows["year"] <= base_year).to_numpy()]
        if (first := int(rows["year"].min())) > base_year - STEP + 1:
            raise InputError(
                f"population starts in {first}, and calibrated needs the five years to base_year {base_year}. "
                "Add an earlier file of estimates."
            )
        self.counties: list[str] = sorted(rows["geoid"].unique())
        self.years = np.arange(first, base_year + 1)
        self.people = np.full((len(self.counties), len(self.years), *SHAPE), np.nan)
        self.people[positions(rows["geoid"], self.counties), rows["year"].to_numpy() - first] = blocks
        files = rows.pivot(index="geoid", columns="year", values="series").reindex(columns=self.years)
        self._interpolate()
        self.years, self.people = self.years[-LONG_RUN - 1 :], self.people[:, -LONG_RUN - 1 :]

        totals = self.people.sum(axis=(2, 3))
        growth = np.diff(np.log(np.maximum(totals, 1)))
        breaks = county_breaks(growth, files)
        county, at = np.nonzero(breaks)
        places = np.asarray(self.counties)[county]
        ledger.record(
            Kind.SERIES_BREAK, places, self.years[at + 1].astype(str), totals[county, at], totals[county, at + 1]
        )
        self.growth = np.where(breaks, np.nan, growth)  # in logs, into each year but the first
        self.left_out = np.isin(self.years[1:], list(left_out))

    def _interpolate(self) -> None:
        seen = ~np.isnan(self.people[:, :, 0, 0])
        index = pd.DataFrame(np.where(seen, np.arange(len(self.years)), np.nan))
        before, after = index.ffill(axis=1).to_numpy(), index.bfill(axis=1).to_numpy()
        county, at = np.nonzero(~seen & ~np.isnan(before + after))
        low, high = before[county, at].astype(int), after[county, at].astype(int)
        part = ((at - low) / (high - low))[:, None, None]
        self.people[county, at] = (1 - part) * self.people[county, low] + part * self.people[county, high]

    @property
    def base(self) -> Cohorts:
        return self.people[:, -1]

    def periods(self, most: int) -> Iterator[tuple[int, Cohorts, Cohorts]]:
        """Five-year periods within one series, latest first: years ago, and the cohorts at each end, or NaN.

        A series only five years long spans four, so its first years' change is carried back one more.
        """
        whole = ~np.isnan(self.growth)
        ends = list(range(len(self.years) - 1, STEP - 2, -1))
        # Ages need five years in a row, so periods with a year that is left out serve only if there is no other.
        ends = [end for end in ends if not self.left_out[max(end - STEP, 0) : end].any()] or ends
        for end in ends[:most]:
            ago, second = len(self.years) - 1 - end, end - STEP + 1
            carried = np.maximum(1.5 * self.people[:, second] - 0.5 * self.people[:, second + 2], 0)
            start = (
                np.where(whole[:, second - 1, None, None], self.people[:, second - 1], carried) if second else carried
            )
            usable = np.asarray(whole[:, second:end].all(axis=1))[:, None, None]
            yield ago, np.where(usable, start, np.nan), np.where(usable, self.people[:, end], np.nan)


def county_breaks(growth: Cohorts, files: pd.DataFrame) -> Cohorts:
    """Breaks between series, and the years in which a county's lines changed."""
    redrawn = np.array([BOUNDARY_CHANGES.get(county, 0) for county in files.index])[:, None]
    changed = np.isin(files.columns.to_numpy()[-growth.shape[1] :] - redrawn, (-1, 0))
    return series_breaks(growth, files) | (changed & ~np.isnan(growth))


def growth_of_totals(county_totals: pd.DataFrame, base_year: int) -> pd.DataFrame:
    """Each county's growth in logs, as [geoid, year], over the long run. Across a break it is empty."""
    years = range(base_year - LONG_RUN, base_year + 1)
    rows = county_totals[(county_totals["geoid"].str.len() == 5) & county_totals["year"].isin(years)]
    totals, files = (
        rows.pivot(index="geoid", columns="year", values=name).reindex(columns=years)
        for name in ("population", "series")
    )
    growth = np.diff(np.log(np.maximum(totals.to_numpy(float), 1)))
    if len(rows):
        growth[county_breaks(growth, files)] = np.nan
    return pd.DataFrame(growth, totals.index, years[1:])
