"""One state's observed races, and a typical five years of their change."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
import pandas as pd

from countycast.core.cohorts import LABELS, Cohorts, ratio, to_array
from countycast.core.declaration import STEP
from countycast.core.errors import InputError, some
from countycast.core.keys import kept
from countycast.core.ledger import Kind, Ledger
from countycast.races.kinds import RaceKind
from countycast.races.tables import RACES
from countycast.rates.calibrated.series import county_breaks

LOOK_BACK = 10  # years


class RaceHistory(NamedTuple):
    counties: Sequence[str]
    years: list[int]
    people: Cohorts  # [county, year, race, sex, age]; NaN where a county lacks a year
    files: pd.DataFrame  # the series of each [county, year]

    @classmethod
    def of(cls, race_population: pd.DataFrame, counties: Sequence[str], base_year: int) -> "RaceHistory":
        rows = kept(race_population, race_population["geoid"].isin(counties) & (race_population["year"] <= base_year))
        observed = sorted(rows["year"].unique().tolist()) or [base_year]
        years = [year for year in observed if year >= min(observed[-2:][0], observed[-1] - LOOK_BACK)]
        people = to_array(rows, "population", geoid=counties, year=years, race=RACES)
        present = np.asarray(~np.isnan(people).all(axis=(2, 3, 4)))
        if not present[:, -1].all():
            raise InputError(
                f"race_population lacks county {some(np.asarray(counties)[~present[:, -1]])} in {years[-1]}"
                f"{' and every earlier year' * rows.empty}. Add a file that has it; if its code changed, "
                "map the old code under [recode]."
            )
        if len(gaps := np.argwhere(np.isnan(people) & present[:, :, None, None, None])):
            county, year, race, sex, age = gaps[0]
            raise InputError(
                f"race_population: county {counties[county]} lacks {RACES[race]} {LABELS[sex, age]} in {years[year]}. "
                "Give every cohort of all seven groups, with 0 where there is nobody."
            )
        series = rows.assign(series=rows.get("series", np.nan)).groupby(["geoid", "year"])["series"].max()
        return cls(counties, years, people, series.fillna(0).unstack().reindex(index=counties, columns=years))

    @property
    def latest(self) -> Cohorts:
        return self.people[:, -1]

    def typical_period(self, ledger: Ledger) -> tuple[Cohorts, Cohorts]:
        """People at each end of five years that have the history's mean level and mean yearly change.

        So a vintage of any length serves, and a year in which the series changes is simply left out.
        """
        spans = np.diff(self.years)
        usable = self._unbroken(ledger)[:, :, None, None, None]
        before, after = (np.where(usable, part, 0) for part in (self.people[:, :-1], self.people[:, 1:]))
        weights = usable * spans[:, None, None, None]
        seen = weights.sum(axis=1)
        ledger.record(RaceKind.NO_RACE_CHANGE, np.asarray(self.counties)[seen.ravel() == 0])
        level = ratio((weights * (before + after) / 2).sum(axis=1), seen, self.latest)
        half = (STEP / 2 * ratio((after - before).sum(axis=1), seen, 0)).clip(-level, level)
        return level - half, level + half

    def _unbroken(self, ledger: Ledger) -> Cohorts:
        """Whether each county's change into each year but the first lies within one series."""
        if len(self.years) < 2:
            return np.zeros((len(self.counties), 0), bool)
        groups = self.people.sum(axis=(3, 4))
        totals = groups.sum(axis=2)
        # A census can move people between races and leave the total smooth, so each is looked at too.
        growths = [
            np.diff(np.log(np.maximum(people, 1))) / np.diff(self.years)
            for people in (totals, *np.moveaxis(groups, 2, 0))
        ]
        breaks = np.any([county_breaks(growth, self.files) for growth in growths], axis=0)
        county, at = np.nonzero(breaks)
        labels = np.array(self.years[1:], str)[at]
        ledger.record(
            Kind.SERIES_BREAK, np.asarray(self.counties)[county], labels, totals[county, at], totals[county, at + 1]
        )
        return ~breaks & ~np.isnan(growths[0])
