"""The years between the engine's steps."""

from collections.abc import Callable, Sequence

import numpy as np
import pandas as pd

from countycast.core.cohorts import SHAPE, Cohorts, ratio, to_array, to_frame
from countycast.core.curves import monotone_curve
from countycast.core.declaration import AGES, STEP
from countycast.core.keys import kept
from countycast.core.ledger import Ledger
from countycast.core.totals import total_population


def between_steps(people: Cohorts, steps: Sequence[int], years: Sequence[int]) -> Cohorts:
    """From [county, step, sex, age] to [county, year, sex, age]. Steps keep their figures.

    A cohort is the county's usual number at that age, times how much larger or smaller than usual it is. The first
    stays with the age, as students and deaths do. The second moves up a year at a time, as a baby boom does.
    """
    shares = ratio(people, people.sum(axis=(2, 3), keepdims=True), 0)
    usual = shares.mean(axis=1)
    sizes = ratio(shares, usual[:, None], 1)
    totals = monotone_curve(steps, people.sum(axis=(2, 3)), axis=1)(years)
    found = np.empty((len(people), len(years), *SHAPE))
    for n, start in enumerate(steps):
        if start in years:
            found[:, years.index(start)] = people[:, n]
        if inside := [year for year in years if start < year < start + STEP]:
            first, last = sizes[:, n], sizes[:, n + 1]
            # Beside each end's groups: those not yet born, and those who have passed into the open group.
            earlier = _mean_size(np.concatenate([last[..., :1], first], axis=-1))
            later = _mean_size(np.concatenate([last, last[..., -1:]], axis=-1))
            for year in inside:
                part = (year - start) / STEP
                size = (1 - part) * earlier(1 - part) + part * later(1 - part)
                size[..., -1] = (1 - part) * first[..., -1] + part * last[..., -1]
                shape = usual * size
                at = years.index(year)
                found[:, at] = shape * ratio(totals[:, at], shape.sum(axis=(1, 2)), 0)[:, None, None]
    return found


def _mean_size(sizes: Cohorts) -> Callable[[float], Cohorts]:
    """The mean over each span of one group's width that starts that far into a group, from a smooth running sum."""
    running = monotone_curve(np.arange(sizes.shape[-1] + 1), np.insert(sizes.cumsum(axis=-1), 0, 0, axis=-1), axis=-1)
    return lambda offset: np.diff(running(np.arange(len(AGES) + 1) + offset)).clip(0)


def cohorts_in_years(by_step: pd.DataFrame, steps: Sequence[int], years: Sequence[int], ledger: Ledger) -> pd.DataFrame:
    if set(years) <= set(steps):
        return kept(by_step, by_step["year"].isin(years))
    ledger.describe(
        "Between the five-year steps, each cohort is followed year by year, and totals run on a smooth curve."
    )
    counties = sorted(by_step["geoid"].unique())
    people = between_steps(to_array(by_step, "population", geoid=counties, year=steps), steps, years)
    return to_frame({"population": people}, geoid=counties, year=years)


def with_steps(county_totals: pd.DataFrame, county_components: pd.DataFrame | None) -> pd.DataFrame:
    """Totals with the steps that are not published, so that what rests on a step is the same whichever years are."""
    if county_components is None:
        return county_totals
    unpublished = kept(county_components, ~county_components["year"].isin(county_totals["year"].unique()))
    return (
        pd.concat([county_totals, total_population(unpublished)], ignore_index=True)
        if len(unpublished)
        else county_totals
    )


def totals_in_steps(county_totals: pd.DataFrame | None, steps: Sequence[int]) -> pd.DataFrame:
    """Given totals, carried on in a line if the last step ends after them."""
    if county_totals is None or steps[-1] in county_totals["year"].to_numpy():
        return county_totals
    wide = county_totals.pivot(index="geoid", columns="year", values="population")
    start, last = steps[-2], wide.columns[-1]
    beyond = wide[last] + (wide[last] - wide[start]) * (steps[-1] - last) / (last - start)
    return pd.concat([county_totals, beyond.clip(wide[last] / 2).reset_index(name="population").assign(year=steps[-1])])
