"""What a suite is, and the expectations that suites are made of."""

import inspect
from collections.abc import Callable, Collection, Sequence
from dataclasses import dataclass
from functools import reduce
from typing import Any, Literal, NamedTuple

import numpy as np
import pandas as pd

from countycast.core.declaration import STEP
from countycast.core.keys import positions
from countycast.project.model import Project
from countycast.scenarios.settings import Scenarios
from countycast.towns.settings import Towns

Severity = Literal["error", "warning"]
# By unpublished table, the part of it that suites compare published ones with. A release keeps that for `verify`.
Evidence = dict[str, Callable[[pd.DataFrame], pd.DataFrame]]
_ROUNDING = 0.5  # what each part of a given table may be off by


@dataclass(frozen=True)
class Scope:
    """What a complete release of this project holds."""

    years: Sequence[int]
    given: Collection[str]
    scenarios: Scenarios | None = None
    scenario_years: Sequence[int] = ()
    towns: Towns | None = None

    @classmethod
    def of(cls, project: Project, years: Sequence[int]) -> "Scope":
        scenarios = project.section(Scenarios)
        scenario_years = scenarios.years(project, years) if scenarios else ()
        return cls(years, list(project.given), scenarios, scenario_years, project.section(Towns))

    @property
    def steps(self) -> list[int]:
        """The years that the engine reaches."""
        return list(range(self.years[0], self.years[-1] + STEP, STEP))

    def slack(self, *tables: str) -> float:
        """Given tables are usually printed to the person, so their parts add up only to within rounding."""
        return _ROUNDING if any(table in self.given for table in tables) else 0.0


class Advice(NamedTuple):
    """How a warning is told when it fails."""

    problem: str  # follows a count of places; {s}, {have}, {are} and {their} agree with it
    figures: str  # a format for the columns of a place's worst row
    remedy: str
    worst: Sequence[str]  # the columns whose highest values come first
    of: str = "geoid"  # the column that tells places apart


class Rule(NamedTuple):
    """An expectation by name, so that planning a run needs no Great Expectations, which is slow to import."""

    text: str
    expectation: str
    arguments: dict[str, Any]
    shown: Sequence[str] = ()  # the columns to print beside a failing key
    advice: Advice | None = None

    def advising(self, advice: Advice) -> "Rule":
        return self._replace(advice=advice)


class Validation(NamedTuple):
    """One frame and its rules: one call to Great Expectations."""

    frame: pd.DataFrame
    key: Sequence[str]
    rules: Sequence[Rule]


@dataclass(frozen=True)
class Suite:
    """`prepare` names the tables that it looks at as its parameters; those with a default may be absent."""

    name: str
    description: str
    severity: Severity
    prepare: Callable[..., Validation]
    needs: tuple[str, ...]
    wants: tuple[str, ...] = ()


def table_parameters(function: Callable[..., Any], others: Collection[str]) -> tuple[tuple[str, ...], tuple[str, ...]]:
    """The tables that a function needs, and those that it can do without."""
    tables = [p for p in inspect.signature(function).parameters.values() if p.name not in others]
    return tuple(p.name for p in tables if p.default is p.empty), tuple(p.name for p in tables if p.default is None)


def call_with(function: Callable[..., Any], tables: dict[str, pd.DataFrame], **others: Callable[[], Any]) -> Any:
    """Call a function with its tables and whichever of the other arguments it asks for."""
    parameters = inspect.signature(function).parameters
    return function(**tables, **{name: make() for name, make in others.items() if name in parameters})


def suite(name: str | None = None, severity: Severity = "error") -> Callable[[Callable[..., Validation]], Suite]:
    def declare(prepare: Callable[..., Validation]) -> Suite:
        needs, wants = table_parameters(prepare, ["scope"])
        return Suite(name or prepare.__name__, inspect.getdoc(prepare) or "", severity, prepare, needs, wants)

    return declare


def between(text: str, column: str, low: float, high: float) -> Rule:
    """Empty values pass this, as they do in Great Expectations."""
    return Rule(
        text, "ExpectColumnValuesToBeBetween", {"column": column, "min_value": low, "max_value": high}, [column]
    )


def one_of(text: str, column: str, values: Sequence[Any], shown: Sequence[str]) -> Rule:
    return Rule(text, "ExpectColumnValuesToBeInSet", {"column": column, "value_set": list(values)}, shown)


def holds(text: str, column: str, shown: Sequence[str] = ()) -> Rule:
    """For a column of booleans, in which a comparison with an empty value has already come out false."""
    return one_of(text, column, [True], shown)


def agree(left: pd.Series, right: pd.Series, slack: Any = 0.0) -> pd.Series:
    """Equal but for floating-point error. Empty and infinite values agree with nothing."""
    return np.isfinite(right) & ((left - right).abs() <= 1e-6 + 1e-10 * right.abs() + slack)


def at_most(left: pd.Series, right: pd.Series, slack: Any = 0.0) -> pd.Series:
    return (left <= right) | agree(left, right, slack)


def adds_up(
    text: str, parts: pd.DataFrame, whole: pd.DataFrame, by: list[str], value: str, slack: float = 0.0
) -> Validation:
    """The parts' sums equal the whole, for every key that either has."""
    groups = parts.groupby(by, dropna=False)
    sums = pd.DataFrame({f"sum_of_{value}": groups[value].sum(skipna=False), "parts": groups.size()}).reset_index()
    frame = sums.merge(whole[[*by, value]], how="outer", on=by)
    frame["agrees"] = agree(frame[f"sum_of_{value}"], frame[value], slack * (frame["parts"] + 1))
    return Validation(frame, by, [holds(f"{text}: {value}", "agrees", [f"sum_of_{value}", value])])


def complete(text: str, table: pd.DataFrame, *axes: pd.DataFrame | dict[str, Sequence[Any]]) -> Validation:
    """The table has a row for each combination of the axes, and no other."""
    parts = [_distinct(pd.DataFrame(axis)) for axis in axes]
    key = [name for part in parts for name in part.columns]
    rule = one_of(text, "row", ["present"], ["row"])
    # Each row's place in the grid, so that only a faulty table pays for a join.
    place, known = np.zeros(len(table), np.intp), np.ones(len(table), bool)
    for part in parts:
        at = _positions(table, part)
        place, known = place * len(part) + at, known & (at >= 0)
    if (
        known.all()
        and len(table) == np.prod([len(part) for part in parts])
        and np.bincount(place, minlength=1).max() <= 1
    ):
        return Validation(table[key].assign(row="present"), key, [rule])

    expected = reduce(lambda left, right: left.merge(right, how="cross"), parts)
    frame = expected.merge(table[key].drop_duplicates(), how="outer", indicator="row")
    frame["row"] = (
        frame["row"].map({"both": "present", "left_only": "missing", "right_only": "unexpected"}).astype("str")
    )
    return Validation(frame, key, [rule])


def _distinct(axis: pd.DataFrame) -> pd.DataFrame:
    return axis.drop_duplicates() if axis.shape[1] > 1 else pd.DataFrame({name: axis[name].unique() for name in axis})


def _positions(table: pd.DataFrame, axis: pd.DataFrame) -> Any:
    if axis.shape[1] > 1:
        return pd.MultiIndex.from_frame(axis).get_indexer(pd.MultiIndex.from_frame(table[axis.columns]))
    return positions(table[axis.columns[0]], axis.iloc[:, 0])
