"""Single ages, given the true five-year groups, so that only the split is scored."""

from collections.abc import Iterator
from functools import partial

import numpy as np
import pandas as pd

from assets.sources import read_files
from countycast.ages.graduation import SINGLE_YEARS, grouped, share_out
from countycast.ages.single_years import county_ages
from countycast.ages.tables import SINGLE_AGES
from countycast.backtest import scoring
from countycast.core.cohorts import to_array, to_frame
from countycast.core.declaration import OPEN_AGE, SEXES, STEP
from countycast.core.errors import InputError, some
from countycast.core.ledger import Ledger
from countycast.project.model import Project
from pipeline.backtest import printing
from pipeline.backtest.trials import Backtest, Note, Trials, Untestable
from pipeline.terminal import say

_SHORTEST = STEP - 1  # years ahead; all that a vintage spans early in its decade


def _prepare(project: Project) -> Trials:
    try:
        people = read_files(SINGLE_AGES, project, Ledger())
    except InputError as error:
        raise Untestable(str(error)) from error
    observed = sorted(people["year"].unique().tolist())
    if not (launches := [year for year in observed if year <= observed[-1] - _SHORTEST]):
        raise Untestable(
            f"single_ages has the years {some(observed, 12)}, and a back-test needs two that are at least four apart. "
            "Add earlier estimates."
        )
    return Trials(launches, partial(_forecasts, people, observed, len(project.files(SINGLE_AGES.name)) == 1))


def _forecasts(
    people: pd.DataFrame, observed: list[int], one_series: bool, launch: int, note: Note
) -> Iterator[pd.DataFrame]:
    years = [year for year in observed if year >= launch and ((year - launch) % STEP == 0 or year == observed[-1])]
    counties = people["geoid"].unique()
    actual = to_array(people, "population", geoid=counties, year=years, sex=SEXES, age=SINGLE_YEARS)
    whole = ~np.isnan(actual).any(axis=(1, 2, 3))
    if not whole.any():
        raise Untestable(f"no county has single ages in each of {some(years, 12)}. Map changed codes under [recode].")
    if not whole.all():
        note(f"single ages from {launch} leave out counties that lack a year: {some(counties[~whole])}.")
    actual, axes = actual[whole], {"geoid": counties[whole], "year": years}
    groups = grouped(actual)
    cohorts = to_frame({"population": groups}, **axes)
    forecasts = {
        method: to_array(county_ages(cohorts, known, Ledger()), "population", **axes, sex=SEXES, age=SINGLE_YEARS)
        for method, known in (("cohort-shape", people[people["year"] <= launch]), ("graduated", None))
    }
    forecasts["constant-share"] = share_out(groups, np.broadcast_to(actual[:, :1], actual.shape))
    forecasts["even-split"] = share_out(groups, np.ones_like(actual))

    size = np.broadcast_to(actual[:, :1].sum(axis=(2, 3), keepdims=True), actual.shape)
    for method, forecast in forecasts.items():
        rows = to_frame({"forecast": forecast, "actual": actual, "size": size}, **axes, sex=SEXES, age=SINGLE_YEARS)
        rows = rows[(rows["year"] > launch) & (rows["age"] < OPEN_AGE)]  # the open group is not split
        yield rows.assign(
            method=method,
            launch=launch,
            horizon=rows["year"] - launch,
            measure="single ages",
            group=rows["sex"] + " " + rows["age"].astype("str").str.zfill(2),
            crosses_census=scoring.crosses_census(launch, rows["year"], pd.Series(one_series, rows.index)),
        )


def _show(scores: pd.DataFrame) -> None:
    overall, by_size = (scores[scores["by"] == by] for by in ("all", "size"))
    say("\nPercent errors for counties' single ages by sex, by launch year + years ahead")
    say("All are given the true five-year groups, so a whole forecast errs more.\n")
    printing.errors_by_method("Single ages", overall)
    printing.grid("cohort-shape, by size", by_size[by_size["method"] == "cohort-shape"], "group", "median_ape")
    printing.censuses(overall)


BACKTEST = Backtest("single ages", SINGLE_AGES.name, _prepare, scoring.stage_scores, _show)
