"""Running each stage's methods from past years, by their real steps, on only the data up to each.

A back-test is a module here that declares a `BACKTEST`, and its name in `_MODULES`.
"""

from collections.abc import Sequence
from importlib import import_module

import pandas as pd

from countycast.core.errors import InputError, some
from countycast.project.model import Project
from pipeline.backtest.trials import Backtest, Note, Trials, Untestable

_MODULES = (
    "counties",
    "ages",
    "races",
    "towns",
    "employment",
)
BACKTESTS: list[Backtest] = [import_module(f"{__name__}.{name}").BACKTEST for name in _MODULES]


def backtest(project: Project, launches: Sequence[int], note: Note) -> dict[str, pd.DataFrame]:
    """The forecasts of each back-test that the project can run, by name. `note` is told what was left out, and why."""
    ready, left_out = _prepare(project)
    possible = sorted({year for trials in ready.values() for year in trials.launches})
    if ready and (absent := sorted(set(launches) - set(possible))):
        roles = " and ".join(dict.fromkeys(test.role_in(project) for test in ready))
        raise InputError(f"{roles} cannot test a launch from {absent[0]}. Choose from: {some(possible, 40)}.")
    found = {}
    for test, trials in ready.items():
        if absent := sorted(set(launches) - set(trials.launches)):
            role, able = test.role_in(project), some(trials.launches, 12)
            left_out.append(f"{test.name} are left out from {some(absent)}: {role} can test only {able}.")
        parts = []
        for launch in sorted(set(launches or trials.default_launches) & set(trials.launches)):
            try:
                parts += list(trials.forecasts(launch, note))
            except Untestable as reason:
                left_out.append(f"{test.name} are left out from {launch}: {reason}")
        if parts:
            found[test.name] = test.forecasts.conform(pd.concat(parts).reindex(columns=test.forecasts.names))
    if not found:
        raise InputError("\n".join(left_out))
    for text in left_out:
        note(text)
    return found


def _prepare(project: Project) -> tuple[dict[Backtest, Trials], list[str]]:
    """The back-tests that are ready, and why any other that the project has an input for is not."""
    tests = [test for test in BACKTESTS if test.role_in(project) in project.inputs]
    if not tests:
        roles = " or ".join(dict.fromkeys(test.role for test in BACKTESTS))
        raise InputError(f'{project.file}: a back-test needs {roles} = "<file>" under [inputs]. Add it.')
    ready, left_out = {}, []
    for test in tests:
        try:
            ready[test] = test.prepare(project)
        except Untestable as reason:
            left_out.append(f"{test.name} are left out: {reason}")
    return ready, left_out
