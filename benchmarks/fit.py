"""`python -m benchmarks.fit POPULATION BIRTHS DEATHS` prints countycast/rates/calibrated/fitted.py.

Every file is cut at 2010 as it is read, so that later launches are a test of what is fitted here.
"""

import sys
import textwrap
from collections.abc import Callable, Sequence
from dataclasses import asdict, replace
from functools import cache
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from countycast.core.cohorts import FEMALE, Cohorts, ages, grow_older, next_age_group, to_array
from countycast.core.declaration import AGES, STEP
from countycast.core.engine import VitalRates
from countycast.core.geography import COUNTY_RECODES
from countycast.core.ledger import Ledger
from countycast.counties.calibrated import interval, projection
from countycast.counties.calibrated.growth import Growth
from countycast.counties.calibrated.vital_paths import expected_path
from countycast.files.paths import InputFile
from countycast.inputs.roles import read_table
from countycast.project.stages import INPUTS
from countycast.rates.calibrated import age_pattern, launch_rates, trend
from countycast.rates.calibrated.constants import FITTED_TO, Constants
from countycast.rates.calibrated.series import Series
from countycast.rates.denominators import Denominators
from countycast.rates.history import History, rate_window

_VITAL_YEARS = range(2007, FITTED_TO + 1)
_TREND_TRIALS = [(launch, h) for launch in range(1995, 2006) for h in (5, 10, 15) if launch + h <= FITTED_TO]
_AGE_TRIALS = {1995: 2, 2000: 2, 2005: 1}  # launch: steps
_DAMPING = 0.96  # fits of up to 15 years cannot tell it from 0.98, which does worse at 20 and 25
_BOOMS = [n / 2 for n in range(17)]
_SIZE_EDGES = (0, 2500, 10_000, 25_000, 100_000, np.inf)
_AGE_CHOICES: dict[str, Sequence[float]] = {
    "recency": (0.8, 0.5, 0.65),
    "state_people": (100, 300, 1000),
    "sex_people": (300, 1000, 3000),
    "young": (0.8, 0.5, 0.65),  # persistence from 10 to 24
    "middle": (0.9, 0.7, 0.8),
    "old": (0.95, 0.85, 1.0),  # from 60
}


class Past:
    def __init__(self, population: Path, births: Path, deaths: Path) -> None:
        self.rows, self.births, self.deaths = (
            read_table(INPUTS[role], [InputFile(path, path.name)], Ledger(), COUNTY_RECODES).query(
                f"year <= {FITTED_TO}"
            )
            for role, path in (("population", population), ("births", births), ("deaths", deaths))
        )
        self.history = History(self.rows)
        self.series = cache(lambda launch: Series(self.rows, launch, Ledger()))

    def total(self, year: int) -> Cohorts:
        return self.history.at(year).sum(axis=(1, 2))


def _rounded(values: Any) -> Any:
    return tuple(map(_rounded, values)) if np.ndim(values) else float(f"{values:.3g}")


def standard_schedules(past: Past) -> dict[str, Any]:
    exposure = sum(past.history.at(year).sum(axis=0) for year in _VITAL_YEARS)

    def rate(rows: pd.DataFrame, event: str) -> Cohorts:
        counts = rows[rows["year"].isin(_VITAL_YEARS)].groupby(["sex", "age"], as_index=False)[event].sum()
        return to_array(counts, event, 0) / exposure

    births = rate(past.births.assign(sex="female"), "births")[FEMALE]

    def hazard(year: int) -> Cohorts:
        """Of the cohorts aged 70 and over, of which few migrate."""
        start, end = (past.history.at(at).sum(axis=0) for at in (year - STEP, year))
        return np.log(grow_older(start)[:, ages(75, 85)] / end[:, ages(75, 85)])

    first = int(past.history.years[0]) + STEP
    old = -np.log(hazard(FITTED_TO) / hazard(first)).mean(axis=0) / (FITTED_TO - first)
    improvement = [*[old[:2].mean()] * (len(AGES) - 2), old[2], old[2]]  # the open group draws on two
    found = {"death_rate": rate(past.deaths, "deaths"), "birth_rate": births, "mortality_improvement": improvement}
    return {name: _rounded(value) for name, value in found.items()}


def _median_regression(terms: Cohorts, growth: Cohorts) -> Cohorts:
    """Least absolute deviations, by reweighting."""
    weight = np.ones(len(growth))
    for _ in range(60):
        found = np.linalg.solve((terms.T * weight) @ terms, (terms.T * weight) @ growth)
        weight = 1 / np.maximum(np.abs(growth - terms @ found), 1e-5)
    return found


def _facts(past: Past, launch: int, constants: Constants) -> pd.DataFrame:
    return trend.observe(past.series(launch), None, (), constants, Ledger())


def trend_weights(past: Past, constants: Constants) -> dict[str, Any]:
    terms = {launch: trend.terms(_facts(past, launch, constants)) for launch in dict(_TREND_TRIALS)}
    names = list(terms[_TREND_TRIALS[0][0]])
    growth = np.concatenate([np.log(past.total(at + h) / past.total(at)) / h for at, h in _TREND_TRIALS])
    worth = {
        h: np.array([trend.damped_years(h, _DAMPING, name in trend.SHORT_RUN) / h for name in names])
        for _, h in _TREND_TRIALS
    }
    x = np.vstack([terms[at].to_numpy() * worth[h] for at, h in _TREND_TRIALS])
    return {
        "weights": dict(zip(names, _rounded(_median_regression(x, growth)), strict=True)),
        "damping": _DAMPING,
        "plain_weight": _rounded(_median_regression(x[:, [names.index("long_run")]], growth)[0]),
    }


def intervals(past: Past, constants: Constants) -> dict[str, Any]:
    trends = {at: trend.with_trend(_facts(past, at, constants), constants) for at in dict(_TREND_TRIALS)}
    trials = []
    for at, h in _TREND_TRIALS:
        size, decade, forecast = trend.trend_totals(trends[at], [at, at + 10, at + h], constants)
        columns = {"size": size, "growth": np.log(decade / size), "forecast": forecast, "actual": past.total(at + h)}
        trials.append(pd.DataFrame(columns).assign(launch=at, horizon=h, state=[c[:2] for c in past.history.counties]))
    rows = pd.concat(trials, ignore_index=True)
    error = np.abs(np.log(rows["actual"] / rows["forecast"]))
    by_horizon = error.groupby(rows["horizon"]).quantile(0.8)
    widening = _rounded(np.polyfit(np.log(by_horizon.index), np.log(by_horizon), 1)[0])
    classes = pd.cut(rows["size"], _SIZE_EDGES)
    sizes = _rounded(rows["size"].groupby(classes).median())

    def width(**fields: Any) -> Cohorts:
        columns = (rows[name].to_numpy() for name in ("size", "horizon", "growth"))
        return interval.half_width(*columns, replace(constants, sizes=sizes, widening=widening, **fields))  # type: ignore[call-arg]

    fits = []
    for boom in _BOOMS:
        widths = _rounded((error / width(widths=(1,) * len(sizes), boom=boom)).groupby(classes).quantile(0.8))
        over = (error - width(widths=widths, boom=boom)) / rows["horizon"]
        fits.append((np.maximum(0.8 * over, -0.2 * over).mean(), boom, widths))  # the loss of an 80th percentile
    _, boom, widths = min(fits)

    spread = rows["forecast"] * width(widths=widths, boom=boom)
    states = rows.assign(spread=spread, square=spread**2).groupby(["launch", "horizon", "state"]).sum()
    missed = np.abs(np.log(states["actual"] / states["forecast"])) * states["forecast"]

    def miscoverage(shared: float) -> float:
        return abs((missed <= interval.pooled_width(states["spread"], states["square"], shared)).mean() - 0.8)

    shared = min((n / 20 for n in range(21)), key=miscoverage)
    return {"sizes": sizes, "widths": widths, "widening": widening, "boom": boom, "shared_error": shared}


@cache
def _vital(past: Past, launch: int, **standard: Any) -> pd.DataFrame:
    history, constants = History(past.rows[past.rows["year"] <= launch]), _blank(**standard)
    people = Denominators.without_nation(history, rate_window(launch), None, None)
    survival = launch_rates.survival_rates(None, people, constants, Ledger())
    return survival.merge(launch_rates.fertility_rates(None, people, constants, Ledger()))


def _rates(past: Past, launch: int, constants: Constants) -> tuple[pd.DataFrame, VitalRates]:
    standard = {name: getattr(constants, name) for name in ("death_rate", "birth_rate", "mortality_improvement")}
    table = _vital(past, launch, **standard)
    return table, VitalRates.at_mid_step(table, past.history.counties)


def mobility(past: Past, constants: Constants) -> dict[str, Any]:
    """When a county's net migration changed from one period to the next, how much each age's did."""
    by_age, overall = [], []
    for launch in range(1995, FITTED_TO + 1, STEP):
        vital = _rates(past, launch, constants)[1]
        change = age_pattern.cohort_change(
            past.series(launch), vital, age_pattern.held_in_place, replace(constants, recency=0)
        )
        found, expected = (cohorts.sum(axis=1)[past.total(FITTED_TO) > 10_000] for cohorts in change)
        by_age.append(np.log(found / expected))
        overall.append(np.log(found.sum(axis=1) / expected.sum(axis=1)))
    x, y = np.diff(overall, axis=0).reshape(-1, 1), np.diff(by_age, axis=0).reshape(-1, len(constants.birth_rate))
    slopes = np.array([_median_regression(x, column)[0] for column in y.T])
    slopes = next_age_group(slopes).clip(0.1)
    # What seems to rise again among the oldest is error in their estimates.
    slopes[ages(60, 85)] = np.minimum.accumulate(slopes[ages(60, 85)])
    return {"mobility": _rounded(slopes)}


def _age_error(past: Past, constants: Constants) -> float:
    errors = []
    for launch, steps in _AGE_TRIALS.items():
        series, years = past.series(launch), range(launch, launch + STEP * steps + 1, STEP)
        table, vital = _rates(past, launch, constants)
        pattern = age_pattern.migration_pattern(series, vital, False, None, None, constants, Ledger())
        rates = pd.concat([table, pattern.drop(columns=["geoid", "sex", "age"])], axis=1)
        growth = Growth(
            trend.with_trend(_facts(past, launch, constants), constants), None, (), (), years, constants, Ledger()
        )
        counties = projection.CountyRates.of(rates, series.counties, constants)
        found = projection.project(
            series.base, counties, expected_path(None, years, constants, Ledger()), growth, years, Ledger()
        )
        for year, (change, *_) in zip(years[1:], found, strict=True):
            actual, forecast = past.history.at(year).sum(axis=1), change["population"].sum(axis=1)
            errors.append(np.log(np.median(np.abs(forecast[actual > 0] / actual[actual > 0] - 1))))
    return float(np.mean(errors))


def age_constants(past: Past, constants: Constants) -> dict[str, Any]:
    """One pass of coordinate search over a coarse grid."""

    def fields(choice: dict[str, float]) -> dict[str, Any]:
        young, middle, old = (choice[band] for band in ("young", "middle", "old"))
        shrinkage = {name: choice[name] for name in ("recency", "state_people", "sex_people")}
        return shrinkage | {"persistence": (middle,) * 2 + (young,) * 3 + (middle,) * 7 + (old,) * 6}

    error = cache(lambda *values: _age_error(past, replace(constants, **fields(dict(zip(best, values, strict=True))))))
    best = {name: values[0] for name, values in _AGE_CHOICES.items()}
    for name, values in _AGE_CHOICES.items():
        best = min((best | {name: value} for value in values), key=lambda choice: error(*choice.values()))
    return fields(best)


def _blank(**known: Any) -> Constants:
    return Constants(**(dict.fromkeys(Constants.__annotations__) | known))  # type: ignore[arg-type]


def fit(past: Past, stages: Sequence[Callable[[Past, Constants], dict[str, Any]]]) -> Constants:
    constants = _blank(**standard_schedules(past))
    for stage in stages:
        constants = replace(constants, **stage(past, constants))
    return constants


if __name__ == "__main__":
    fitted = fit(Past(*map(Path, sys.argv[1:])), [trend_weights, intervals, mobility, age_constants])
    print(f'"""Written by `python -m benchmarks.fit`, from NCHS and CDC WONDER data up to {FITTED_TO}."""\n')
    print("from countycast.rates.calibrated.constants import Constants\n\nFITTED = Constants(")
    for name, value in asdict(fitted).items():
        print(textwrap.fill(f"{name}={value!r},", 118, initial_indent="    ", subsequent_indent="        "))
    print(")  # fmt: skip")
