"""The town methods, given the true county totals, so that only the sharing out is scored."""

from collections.abc import Iterator
from functools import partial
from typing import get_args

import pandas as pd

from assets.sources import read_files
from countycast.backtest import scoring, towns
from countycast.core.declaration import STEP
from countycast.core.errors import InputError, some
from countycast.core.ledger import Ledger
from countycast.project.model import Project
from countycast.towns.history import town_history, years_within
from countycast.towns.settings import Towns
from countycast.towns.tables import PLACE_POPULATION, TOWN_POPULATION
from pipeline.backtest import printing
from pipeline.backtest.trials import Backtest, Note, Trials, Untestable, build_past
from pipeline.terminal import many, say

_METHODS = sorted(get_args(Towns.model_fields["method"].annotation))
_FITTED_METHOD, _FITTED_TO = "damped-share", 2010


def _prepare(project: Project) -> Trials:
    try:
        people = read_files(TOWN_POPULATION, project, Ledger())
    except InputError as error:
        raise Untestable(str(error)) from error
    observed = sorted(people["year"].unique().tolist())
    launches = [year for year in observed if observed[0] + STEP - 1 <= year <= observed[-1] - STEP]
    if not launches:
        raise Untestable(
            f"town_population has the years {some(observed, 12) or 'none'}, and a back-test needs a launch with a year "
            "at least four before it and another at least five after. Add earlier estimates."
        )
    return Trials(launches, partial(_forecasts, project, people, observed))


def _history(project: Project, observed: list[int], launch: int) -> list[int]:
    """As long as the project's own, or longer where the years are sparse, or else all that there is."""
    settings = project.section(Towns)
    span = settings.history[1] - settings.history[0] if settings and settings.history else STEP - 1
    return [max((year for year in observed if year <= launch - max(span, 1)), default=observed[0]), launch]


def _forecasts(
    project: Project, people: pd.DataFrame, observed: list[int], launch: int, note: Note
) -> Iterator[pd.DataFrame]:
    years = [year for year in observed if year >= launch and ((year - launch) % STEP == 0 or year == observed[-1])]
    history, known = _history(project, observed, launch), people[people["year"] <= launch]
    totals = towns.true_county_totals(people, years)
    if totals.empty:
        raise Untestable(f"no county has towns in each of {some(years, 12)}. Map any changed codes under [recode].")
    try:
        past = town_history(known, totals, years_within(known, history), Ledger())
    except InputError as error:
        raise Untestable(str(error)) from error
    note(f"towns from {launch} have a history of {history[0]} to {launch}.")
    if lost := towns.without_outcome(people, years):
        note(f"{many(len(lost), 'town')} of {launch} cannot be scored in every later year: {some(lost)}.")

    forecasts = {}
    # A town is the sum of its parts, so its places make no difference to it.
    no_places = PLACE_POPULATION.conform(pd.DataFrame(columns=PLACE_POPULATION.names))
    inputs = {TOWN_POPULATION.name: known, PLACE_POPULATION.name: no_places}
    for method in _METHODS:
        sections = {"towns": {"method": method, "history": history}}
        try:
            tables = build_past(project, years, sections, inputs, {"county_totals": totals}, ["town_totals"])
        except InputError as error:
            note(f"{method} from {launch} is left out: {error}")
        else:
            forecasts[method] = tables["town_totals"]
    for method, forecast in (forecasts | towns.baselines(past)).items():
        if len(rows := towns.against_actual(forecast, people, launch)):
            yield rows.assign(method=method)


def _show(scores: pd.DataFrame) -> None:
    overall, by_size = (scores[scores["by"] == by] for by in ("all", "size"))
    say(f"\nPercent errors for {many(overall['count'].max(), 'town')}, by launch year + years ahead")
    say("All but no-change and straight-line are given the true county totals, so a whole forecast errs more.\n")
    printing.errors_by_method("Towns", overall)
    for method in (*_METHODS, "constant-share"):
        printing.grid(f"{method}, by size", by_size[by_size["method"] == method], "group", "median_ape")
    printing.coverage(scores[scores["method"] == _FITTED_METHOD], "group")
    printing.censuses(overall)
    printing.in_sample(_FITTED_METHOD, _FITTED_TO, scores)


BACKTEST = Backtest("towns", TOWN_POPULATION.name, _prepare, partial(scoring.stage_scores, sizes=towns.SIZES), _show)
