"""The races, given the true county cohorts, so that only the split is scored."""

from collections.abc import Iterator
from functools import partial

import pandas as pd

from assets.sources import read_files
from countycast.backtest import races, scoring
from countycast.core.declaration import STEP
from countycast.core.errors import InputError, some
from countycast.core.ledger import Ledger
from countycast.project.model import Project
from countycast.races.cohort_change import FITTED_TO
from countycast.races.tables import RACE_POPULATION
from pipeline.backtest import printing
from pipeline.backtest.trials import Backtest, Note, Trials, Untestable, build_past
from pipeline.terminal import say

_METHOD = "cohort-change"
_LEAST_HISTORY = 3  # years


def _prepare(project: Project) -> Trials:
    try:
        people = read_files(RACE_POPULATION, project, Ledger())
    except InputError as error:
        raise Untestable(str(error)) from error
    observed = sorted(people["year"].unique().tolist())
    launches = [year for year in observed if observed[0] + _LEAST_HISTORY <= year <= observed[-1] - STEP]
    if not launches:
        raise Untestable(
            f"race_population has the years {some(observed, 12) or 'none'}, and a back-test needs a launch with a year "
            "at least three before it and another at least five after. Add earlier estimates."
        )
    return Trials(launches, partial(_forecasts, project, people, observed))


def _forecasts(
    project: Project, people: pd.DataFrame, observed: list[int], launch: int, note: Note
) -> Iterator[pd.DataFrame]:
    years = [year for year in observed if year >= launch and ((year - launch) % STEP == 0 or year == observed[-1])]
    known, cohorts = people[people["year"] <= launch], races.true_cohorts(people, years)
    if cohorts.empty:
        raise Untestable(f"no county has races in each of {some(years, 12)}. Map any changed codes under [recode].")
    inputs, given = {RACE_POPULATION.name: known}, {"county_cohorts": cohorts}
    try:
        own = build_past(project, years, {"races": {}}, inputs, given, ["county_races"])["county_races"]
    except InputError as error:
        raise Untestable(str(error)) from error
    for method, forecast in ({_METHOD: own} | races.baselines(known, cohorts)).items():
        rows = races.against_actual(forecast, people, launch)
        if rows.empty:
            raise Untestable(f"no county has a group of {races.LEAST:,} people.")
        yield rows.assign(method=method)


def _score(forecasts: pd.DataFrame) -> pd.DataFrame:
    """A race's age groups are scored together."""
    return scoring.stage_scores(forecasts.assign(group=forecasts["group"].str.split().str[0]), races.SIZES)


def _show(scores: pd.DataFrame) -> None:
    overall, own = scores[scores["by"] == "all"], scores[(scores["by"] == "group") & (scores["method"] == _METHOD)]
    say(f"\nPercent errors for counties' races of {races.LEAST:,} people or more, by launch year + years ahead")
    say("All but no-change and straight-line are given the true county cohorts, so a whole forecast errs more.\n")
    printing.errors_by_method("Races", overall[overall["measure"] == "races"])
    printing.grid("By age, median absolute", overall[overall["measure"] != "races"], "method", "median_ape")
    printing.grid(f"{_METHOD}, by race", own[own["measure"] == "races"], "group", "median_ape")
    printing.censuses(overall)
    printing.in_sample(_METHOD, FITTED_TO, scores)


BACKTEST = Backtest("races", RACE_POPULATION.name, _prepare, _score, _show)
