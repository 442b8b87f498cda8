"""The county methods, beside no change, a straight line and Hamilton-Perry."""

from collections.abc import Iterator
from functools import partial
from typing import get_args

import pandas as pd

from assets.sources import read_files
from countycast.backtest import scoring
from countycast.backtest.baselines import BASELINES
from countycast.backtest.tables import FORECASTS, SCORES
from countycast.core.cohorts import to_frame
from countycast.core.declaration import STEP
from countycast.core.errors import InputError, some
from countycast.core.ledger import Ledger
from countycast.core.totals import total_population
from countycast.counties.settings import CountyMethod
from countycast.project.model import Project
from countycast.project.stages import INPUTS
from countycast.rates.calibrated.constants import FITTED_TO
from countycast.rates.history import History, select_counties
from pipeline.backtest import printing
from pipeline.backtest.trials import Backtest, Note, Tables, Trials, Untestable, build_past
from pipeline.terminal import say

# `college` has no dates, so nothing shows that it was known at a launch.
_DATED_ROLES = ("population", "components", "births", "deaths", "migration", "national_projection")
_MAINE_ROLES = [role for role in _DATED_ROLES if role != "components"]


def dated_inputs(project: Project) -> Tables:
    return {role: read_files(INPUTS[role], project, Ledger()) for role in _DATED_ROLES if role in project.inputs}


def _prepare(project: Project) -> Trials:
    inputs = dated_inputs(project)
    actual = scoring.actual_counts(inputs["population"])
    observed = sorted(int(year) for year in actual["year"].unique())
    possible = [year for year in observed if year - STEP + 1 >= observed[0] and year + STEP in observed]
    if not possible:
        raise Untestable(
            f"population has the years {some(observed, 12) or 'none'}, and a back-test needs five up to a launch "
            "and the fifth after it. Add earlier estimates."
        )
    return Trials(possible, partial(_scored, project, inputs, actual))


def _scored(project: Project, inputs: Tables, actual: pd.DataFrame, launch: int, note: Note) -> Iterator[pd.DataFrame]:
    years = list(range(launch, int(actual["year"].max()) + 1, STEP))
    for method, cohorts, totals in _forecasts(project, known_at(launch, inputs), years, note):
        yield scoring.against_actual(cohorts, totals, actual).assign(method=method)


def known_at(launch: int, inputs: Tables) -> Tables:
    """A national projection is of later years by nature. It counts as known if it starts by the launch."""
    known = {role: rows[rows["year"] <= launch] for role, rows in inputs.items()}
    return {role: inputs[role] if role == "national_projection" else rows for role, rows in known.items() if len(rows)}


def _forecasts(
    project: Project, inputs: Tables, years: list[int], note: Note
) -> Iterator[tuple[str, pd.DataFrame, pd.DataFrame]]:
    history = History(select_counties(inputs["population"], years[0], project.states, Ledger()))
    absent = [role for role in _MAINE_ROLES if role not in inputs]
    if absent and all(role in project.inputs for role in absent):
        note(f"the Maine methods are left out from {years[0]}, for want of {', '.join(absent)} by then.")
    for method in get_args(CountyMethod)[: 1 if absent else None]:
        sections = {"counties": {"method": method}}
        try:
            tables = build_past(project, years, sections, inputs, {}, ["county_cohorts", "county_totals"])
        except InputError as error:
            if method == "calibrated":
                raise InputError(f"launch {years[0]}: {error}") from error
            note(f"{method} from {years[0]} is left out: {error}")
            continue
        yield method, tables["county_cohorts"], tables["county_totals"]
    for name, baseline in BASELINES.items():
        if name == "hamilton-perry" and years[0] - STEP not in history.years:
            note(f"{name} from {years[0]} is left out: there is no population for {years[0] - STEP}.")
            continue
        cohorts = to_frame({"population": baseline(history, years)}, geoid=history.counties, year=years)
        yield name, cohorts, total_population(cohorts)


def _show(scores: pd.DataFrame) -> None:
    overall, own = scores[scores["by"] == "all"], scores[scores["method"] == "calibrated"]
    totals, own_totals = (rows[rows["measure"] == "totals"] for rows in (overall, own))
    say(f"\nPercent errors for {totals['count'].max():,} counties, by launch year + years ahead\n")
    printing.errors_by_method("Totals", totals)
    printing.grid("Age groups, median absolute", overall[overall["measure"] == "age groups"], "method", "median_ape")
    printing.grid("calibrated totals, by size", own_totals[own_totals["by"] == "size"], "group", "median_ape")
    printing.grid("calibrated, by age group", own[own["by"] == "age"], "group", "median_ape")
    printing.coverage(totals)
    printing.in_sample("calibrated", FITTED_TO, scores)


BACKTEST = Backtest("counties", "population", _prepare, scoring.scores, _show, FORECASTS, SCORES)
