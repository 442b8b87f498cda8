"""The built-in projection of county jobs."""

from collections.abc import Sequence

import numpy as np
import pandas as pd

from countycast.core.cohorts import ratio, to_array
from countycast.core.errors import InputError
from countycast.core.ledger import Kind, Ledger, scaling_kind
from countycast.core.thousands import require_real_jobs
from countycast.core.totals import long_form
from countycast.counties.labour import job_holders
from countycast.employment.job_control import control
from countycast.employment.kinds import JobKind
from countycast.employment.sectors import up_to_base

_DAMPING = 0.9  # of the trend in the sector mix, each year


def project_employment(
    observed: pd.DataFrame,
    county_totals: pd.DataFrame,
    county_cohorts: pd.DataFrame | None,
    history: Sequence[int] | None,
    ledger: Ledger,
    county_jobs: pd.DataFrame | None = None,
    state_job_projection: pd.DataFrame | None = None,
) -> pd.DataFrame:
    """The total moves with the population. The sector mix is held, or follows its trend in `history`."""
    require_real_jobs(observed, county_totals)
    people = _people(county_totals, county_cohorts, ledger)
    base = _base_totals(observed, county_jobs, people.columns[0], ledger)
    paths = people.loc[base.index].to_numpy()
    totals = pd.DataFrame(base.to_numpy()[:, None] * ratio(paths, paths[:, :1], 1), base.index, people.columns)
    if state_job_projection is not None:
        totals = control(totals, state_job_projection, ledger)
    return _by_sector(totals, observed, history, ledger)


def _people(county_totals: pd.DataFrame, county_cohorts: pd.DataFrame | None, ledger: Ledger) -> pd.DataFrame:
    """Those whom jobs follow, as [county, year]."""
    ledger.describe("County jobs move with the total population.")
    everyone = county_totals.pivot(index="geoid", columns="year", values="population")
    if county_cohorts is None:
        ledger.record(Kind.NO_WORKING_AGES)
        return everyone
    cohorts = to_array(county_cohorts, "population", geoid=everyone.index, year=everyone.columns)
    return pd.DataFrame(job_holders(cohorts), everyone.index, everyone.columns)


def _latest(rows: pd.DataFrame) -> pd.DataFrame:
    return rows.groupby(["geoid", "year"], as_index=False)["jobs"].sum().groupby("geoid").last()


def _base_totals(observed: pd.DataFrame, county_jobs: pd.DataFrame | None, base_year: int, ledger: Ledger) -> pd.Series:
    """Each county's latest jobs. The project's own total wins over the sum of an agency's sectors."""
    base = _latest(observed)
    if county_jobs is not None:
        own = _latest(up_to_base(county_jobs[county_jobs["geoid"].isin(base.index)], base_year))
        for county, year, after in own[own["jobs"] != base["jobs"][own.index]].itertuples():
            before = base.at[county, "jobs"]
            if not before:
                raise InputError(f"county_jobs has jobs in county {county}, but no sector has any. Correct one input.")
            far = scaling_kind(before, after) is Kind.SCALED_FAR
            ledger.record(Kind.SCALED_FAR if far else JobKind.OWN_JOB_TOTAL, county, str(year), before, after)
            ledger.describe("Counties start from the project's own totals of jobs, where it has them.")
        base.loc[own.index] = own
    other = base[base["year"] != base_year]
    ledger.record(Kind.JOBS_OF_OTHER_YEAR, other.index, other["year"].astype(str), after=other["jobs"])
    return base["jobs"]


def _by_sector(
    totals: pd.DataFrame, observed: pd.DataFrame, history: Sequence[int] | None, ledger: Ledger
) -> pd.DataFrame:
    if observed["sector"].nunique() == 1 and not history:
        return long_form([totals], "geoid", "jobs").assign(sector=observed["sector"].iloc[0])
    years, projected, trended = totals.columns.to_numpy(), [], []
    for county, rows in observed.groupby("geoid"):
        jobs, total = rows.pivot(index="sector", columns="year", values="jobs"), totals.loc[county].to_numpy()
        if history and jobs.loc[:, history[0] : history[1]].shape[1] < 2 <= jobs.shape[1]:
            ledger.record(Kind.NO_MIX_TREND, county)
        mix = _sector_mix(jobs, history, years)
        trended.append(bool((mix != mix[:, :1]).any()))
        sector, year = np.nonzero(mix < 0)
        cells = [f"{years[at]}, {jobs.index[row]}" for row, at in zip(sector, year, strict=True)]
        ledger.record(Kind.FLOORED, county, cells, (mix * total)[sector, year], 0)
        mix = np.maximum(mix, 0)
        wide = pd.DataFrame(ratio(mix, mix.sum(axis=0), 0) * total, jobs.index, years)
        projected.append(long_form([wide], "sector", "jobs").assign(geoid=county))
    where = "" if all(trended) else ", in the counties that have several years of jobs"
    ledger.describe(
        f"The mix of sectors follows its recent trend{where}." if any(trended) else "The mix of sectors stays as it is."
    )
    return pd.concat(projected)


def _sector_mix(jobs: pd.DataFrame, history: Sequence[int] | None, years: np.ndarray) -> np.ndarray:
    """Shares as [sector, year]: the latest, plus their least-squares slope in any `history`, fading year by year."""
    shares = (jobs / jobs.sum()).dropna(axis=1)
    fitted = shares.loc[:, history[0] : history[1]] if history else shares.iloc[:, :0]
    slope = np.zeros(len(jobs))
    if fitted.shape[1] > 1:
        slope = np.polyfit(fitted.columns.to_numpy() - years[0], fitted.to_numpy().T, 1)[0]
    faded_years = _DAMPING * (1 - _DAMPING ** (years - years[0])) / (1 - _DAMPING)
    latest = jobs.iloc[:, -1].to_numpy()
    return ratio(latest, latest.sum(), 0)[:, None] + slope[:, None] * faded_years
