"""County jobs, from the population that `calibrated` would have projected, beside no change and a straight line."""

from collections.abc import Iterator
from functools import partial

import pandas as pd

from assets.sources import read_files
from countycast.backtest import jobs as baselines
from countycast.backtest import scoring
from countycast.core.declaration import STEP
from countycast.core.errors import InputError, some
from countycast.core.ledger import Ledger
from countycast.employment.observed_jobs import observed_employment
from countycast.employment.settings import Employment
from countycast.employment.tables import COUNTY_JOBS, QCEW
from countycast.project.model import Project
from pipeline.backtest import printing
from pipeline.backtest.counties import dated_inputs, known_at
from pipeline.backtest.trials import Backtest, Note, Tables, Trials, Untestable, build_past
from pipeline.terminal import say

METHOD = "per-resident"
_CHOSEN_TO = 2007


def _observed(project: Project, counties: list[str]) -> pd.DataFrame:
    """Each county's total jobs in every year."""
    if COUNTY_JOBS.name in project.inputs:
        return read_files(COUNTY_JOBS, project, Ledger())
    qcew, settings = read_files(QCEW, project, Ledger()), project.section(Employment) or Employment()
    rows = observed_employment(qcew, counties, settings.period, {}, qcew["year"].max(), Ledger())
    return rows[COUNTY_JOBS.names]


def _prepare(project: Project) -> Trials:
    if "population" not in project.inputs:
        raise Untestable('they follow the population. Add population = "<file>" under [inputs].')
    inputs = dated_inputs(project)
    people = inputs["population"]
    try:
        jobs = _observed(project, sorted(people["geoid"][people["geoid"].str.len() == 5].unique()))
    except InputError as error:
        raise Untestable(str(error)) from error
    observed, counted = sorted(jobs["year"].unique().tolist()), set(people["year"].unique().tolist())
    launches = [year for year in observed if year + STEP in observed and {year - STEP + 1, year} <= counted]
    if not launches:
        raise Untestable(
            f"{BACKTEST.role_in(project)} has the years {some(observed, 12) or 'none'}, and a back-test needs two that "
            "are five apart, with five years of population up to the first. Add earlier years."
        )
    return Trials(launches, partial(_forecasts, project, inputs, jobs))


def _forecasts(project: Project, inputs: Tables, jobs: pd.DataFrame, launch: int, note: Note) -> Iterator[pd.DataFrame]:
    years = list(range(launch, int(jobs["year"].max()) + 1, STEP))
    known = jobs[(jobs["year"] <= launch) & jobs["geoid"].isin(jobs["geoid"][jobs["year"] == launch])]
    past = known_at(launch, inputs) | {COUNTY_JOBS.name: known}
    try:
        tables = build_past(project, years, {"counties": {}, "employment": {}}, past, {}, ["county_employment"])
    except InputError as error:
        raise Untestable(str(error)) from error
    own = tables["county_employment"][COUNTY_JOBS.names]
    simple = baselines.baselines(known[known["geoid"].isin(own["geoid"])], years)
    if "straight-line" not in simple:
        note(f"jobs from {launch} have no straight line, for want of an earlier year.")
    for method, forecast in ({METHOD: own} | simple).items():
        yield baselines.against_actual(forecast, jobs, launch).assign(method=method)


def _show(scores: pd.DataFrame) -> None:
    overall, own = scores[scores["by"] == "all"], scores[(scores["by"] == "size") & (scores["method"] == METHOD)]
    say(f"\nPercent errors for the jobs of {overall['count'].max():,} counties, by launch year + years ahead")
    say("The population is projected too. No rule foresees a recession or a recovery.\n")
    printing.errors_by_method("Jobs", overall)
    printing.grid(f"{METHOD}, by jobs", own, "group", "median_ape")
    printing.in_sample(METHOD, _CHOSEN_TO, scores)


BACKTEST = Backtest("jobs", COUNTY_JOBS.name, _prepare, scoring.stage_scores, _show, other_role=QCEW.name)
