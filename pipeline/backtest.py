"""Running the county methods from past years, by their real steps, on only the data up to each."""

from collections.abc import Callable, Iterator, Sequence
from typing import get_args

import pandas as pd

from assets.build.plan import make_plan
from assets.sources import read_files
from countycast.backtest import scoring
from countycast.backtest.baselines import BASELINES
from countycast.backtest.tables import FORECASTS
from countycast.core.cohorts import to_frame
from countycast.core.declaration import STEP
from countycast.core.errors import InputError, some
from countycast.core.ledger import Ledger
from countycast.core.totals import total_population
from countycast.counties.settings import CountyMethod
from countycast.project.model import Project
from countycast.project.stages import INPUTS
from countycast.rates.history import History, select_counties

# `college` has no dates, so nothing shows that it was known at a launch.
_DATED_ROLES = ("population", "components", "births", "deaths", "migration", "national_projection")
_DEFAULT_LAUNCHES = 3
Tables = dict[str, pd.DataFrame]


def backtest(project: Project, launches: Sequence[int], note: Callable[[str], None]) -> pd.DataFrame:
    """The `forecasts` table. `note` is told what was left out, and why."""
    if "population" not in project.inputs:
        raise InputError(f'{project.file}: a back-test needs population = "<file>" under [inputs]. Add it.')
    inputs = {role: read_files(INPUTS[role], project, Ledger()) for role in _DATED_ROLES if role in project.inputs}
    actual = scoring.actual_counts(inputs["population"])
    observed = sorted(int(year) for year in actual["year"].unique())
    possible = [year for year in observed if year - STEP + 1 >= observed[0] and year + STEP in observed]
    if not possible:
        raise InputError(
            f"population has the years {some(observed, 12) or 'none'}, and a back-test needs five up to a launch "
            "and the fifth after it. Add earlier estimates."
        )
    for launch in sorted(set(launches) - set(possible)):
        raise InputError(f"population cannot test a launch from {launch}. Choose from: {some(possible, 40)}.")
    launches = launches or [year for year in possible if (possible[-1] - year) % STEP == 0][-_DEFAULT_LAUNCHES:]
    parts = []
    for launch in sorted(set(launches)):
        years = list(range(launch, observed[-1] + 1, STEP))
        for method, cohorts, totals in _forecasts(project, _known_at(launch, inputs), years, note):
            parts.append(scoring.against_actual(cohorts, totals, actual).assign(method=method))
    return FORECASTS.conform(pd.concat(parts).reindex(columns=FORECASTS.names))


def _known_at(launch: int, inputs: Tables) -> Tables:
    """A national projection is of later years by nature. It counts as known if it starts by the launch."""
    known = {role: rows[rows["year"] <= launch] for role, rows in inputs.items()}
    return {role: inputs[role] if role == "national_projection" else rows for role, rows in known.items() if len(rows)}


def _forecasts(
    project: Project, inputs: Tables, years: list[int], note: Callable[[str], None]
) -> Iterator[tuple[str, pd.DataFrame, pd.DataFrame]]:
    history = History(select_counties(inputs["population"], years[0], project.states, Ledger()))
    absent = [role for role in _DATED_ROLES if role not in (*inputs, "components")]
    if absent:
        note(f"the Maine methods are left out from {years[0]}, for want of {', '.join(absent)} by then.")
    for method in get_args(CountyMethod)[: 1 if absent else None]:
        outline = {"name": project.name, "base_year": years[0], "end_year": years[-1]}
        past = Project.model_validate(outline | {"counties": {"method": method}})
        kept = {name: getattr(project, name) for name in ("states", "recode")}
        plan = make_plan(past.model_copy(update=kept | {"inputs": {role: project.inputs[role] for role in inputs}}))
        tables = dict(inputs)
        try:
            for name in ("county_cohorts", "county_totals"):
                plan.build_in_memory(name, tables)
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
