"""The built-in projection of county jobs."""

from collections.abc import Sequence

import numpy as np
import pandas as pd

from countycast.core.cohorts import ratio
from countycast.core.ledger import Kind, Ledger
from countycast.core.thousands import require_real_jobs
from countycast.core.totals import long_form

_WORKING_AGES = (20, 60)  # the groups from 20-24 to 60-64
_DAMPING = 0.9  # of the trend in the sector mix, each year
_DEFAULT_HISTORY = 10  # years


def project_employment(
    observed: pd.DataFrame,
    county_totals: pd.DataFrame,
    county_cohorts: pd.DataFrame | None,
    history: Sequence[int] | None,
    ledger: Ledger,
) -> pd.DataFrame:
    """The total moves with the working-age population, and the sector mix with a damped trend."""
    require_real_jobs(observed, county_totals)
    if county_cohorts is None:
        ledger.record(Kind.NO_WORKING_AGES)
    driver = "total population" if county_cohorts is None else "population aged 20 to 64"
    ledger.describe(f"County jobs move with the {driver}.")
    people = county_totals if county_cohorts is None else county_cohorts[county_cohorts["age"].between(*_WORKING_AGES)]
    workers = people.groupby(["geoid", "year"])["population"].sum().unstack()
    years = workers.columns.to_numpy()

    projected, trended = [], []
    for county, rows in observed.groupby("geoid"):
        jobs = rows.pivot(index="sector", columns="year", values="jobs")
        latest = jobs.columns.max()
        if latest != years[0]:
            ledger.record(Kind.JOBS_OF_OTHER_YEAR, county, str(latest), after=jobs[latest].sum())
        path = workers.loc[county].to_numpy()
        total = jobs[latest].sum() * ratio(path, path[0], 1)
        if history and jobs.loc[:, history[0] : history[1]].shape[1] < 2 <= jobs.shape[1]:
            ledger.record(Kind.NO_MIX_TREND, county)
        mix = _sector_mix(jobs, history or (latest - _DEFAULT_HISTORY, latest), years)
        trended.append(bool((mix != mix[:, :1]).any()))
        sector, year = np.nonzero(mix < 0)
        cells = [f"{years[at]}, {jobs.index[row]}" for row, at in zip(sector, year, strict=True)]
        ledger.record(Kind.FLOORED, county, cells, (mix * total)[sector, year], 0)
        mix = np.maximum(mix, 0)
        wide = pd.DataFrame(ratio(mix, mix.sum(axis=0), 0) * total, jobs.index, years)
        projected.append(long_form([wide], "sector", "jobs").assign(geoid=county))
    where = "" if all(trended) else ", in the counties that have several years of QCEW"
    ledger.describe(
        f"The mix of sectors follows its recent trend{where}." if any(trended) else "The mix of sectors stays as it is."
    )
    return pd.concat(projected)


def _sector_mix(jobs: pd.DataFrame, history: Sequence[int], years: np.ndarray) -> np.ndarray:
    """Shares as [sector, year]: the latest, plus their least-squares slope fading year by year."""
    shares = (jobs / jobs.sum()).dropna(axis=1)
    fitted = shares.loc[:, history[0] : history[1]]
    slope = np.zeros(len(jobs))
    if fitted.shape[1] > 1:
        slope = np.polyfit(fitted.columns.to_numpy() - years[0], fitted.to_numpy().T, 1)[0]
    faded_years = _DAMPING * (1 - _DAMPING ** (years - years[0])) / (1 - _DAMPING)
    latest = jobs.iloc[:, -1].to_numpy()
    return ratio(latest, latest.sum(), 0)[:, None] + slope[:, None] * faded_years
