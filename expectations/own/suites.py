"""From a saved suite to rules, and from those to rows of `checks`."""

import json
import re
from collections.abc import Callable, Iterator, Mapping
from dataclasses import dataclass
from itertools import count
from typing import Any, NamedTuple

import pandas as pd

from countycast.core.declaration import Table
from countycast.core.errors import InputError, some, suggest
from countycast.core.release_tables import CHECKS
from countycast.files import limits
from countycast.files.archives import reporting_damage
from countycast.files.paths import InputFile, digest, match_files
from countycast.project.model import Project
from countycast.project.suite_role import SUITE_ROLE
from expectations.checking.runner import run_suite, validate
from expectations.checking.suite import Rule, Scope, Severity, Suite, Validation
from expectations.own.allowed import read_rule
from expectations.own.conditions import Condition, read_condition
from expectations.own.values import RefusedError, printable, quoted

MOST_BYTES, MOST_EXPECTATIONS = 1 << 20, 200
_SEVERITIES: dict[str, Severity] = {"critical": "error", "warning": "warning", "info": "warning"}
_NO_EFFECT = ("batch_id", "catch_exceptions", "condition_parser", "result_format")  # on whether it holds
_ABOUT = ("type", "kwargs", "description", "severity", "id", "meta", "notes", "rendered_content")


class Expectation(NamedTuple):
    rule: Rule
    severity: Severity
    condition: Condition | None


@dataclass(frozen=True)
class OwnSuite:
    """One file, which is one asset check."""

    name: str
    table: Table
    path: str  # as the project wrote it
    data: bytes
    severity: Severity  # the most that a failure can be
    expectations: tuple[Expectation, ...]
    description = "The project's own suite, run on every row."

    @property
    def sha256(self) -> str:
        return digest(self.data)

    @property
    def file(self) -> str:
        """Its name in a release."""
        return f"{self.table.name}.{self.name}.json"

    def parts(self) -> Iterator[Suite]:
        """The runner takes one frame and one severity at a time. Expectations share one where they can."""
        groups: dict[tuple[Severity, int], list[Expectation]] = {}
        for number, expectation in enumerate(self.expectations, 1):
            alone = expectation.condition or _of_distinct_values(expectation.rule)
            groups.setdefault((expectation.severity, number if alone else 0), []).append(expectation)
        return map(self._part, groups.values())

    def _part(self, group: list[Expectation]) -> Suite:
        table, (_, severity, condition) = self.table, group[0]

        def prepare(**tables: pd.DataFrame) -> Validation:
            frame = tables[table.name].drop(columns="geometry", errors="ignore")
            rules = [expectation.rule for expectation in group]
            return Validation(condition.rows(frame) if condition else frame, table.key or ["kind", "geoid"], rules)

        return Suite(self.name, group[0].rule.text, severity, prepare, (table.name,))

    def run(self, tables: dict[str, pd.DataFrame], scope: Callable[[], Scope]) -> list[dict[str, Any]]:
        """Its rows of `checks`, in the file's order."""
        order = [expectation.rule.text for expectation in self.expectations]
        rows = [row for part in self.parts() for row in self._rows(part, tables, scope)]
        rows.sort(key=lambda row: order.index(row["expectation"]))
        for row, expectation in zip(rows, self.expectations, strict=True):
            exists = row["success"] and expectation.rule.expectation == "ExpectColumnToExist"  # it observes nothing
            row["observed"] = "found it" if exists else printable(row["observed"], 200)
        return rows

    def _rows(self, part: Suite, tables: dict[str, pd.DataFrame], scope: Callable[[], Scope]) -> list[dict[str, Any]]:
        frame, _, rules = part.prepare(**tables)
        if not _of_distinct_values(rules[0]):
            return run_suite(part, self.table.name, tables, scope, every_row=True)
        outcome = validate(self.name, frame, rules, "SUMMARY").results[0]
        faults = [
            f"{count:,} {word} ({some(sorted(map(str, outcome.result.get(f'partial_{word}_list', []))))})"
            for word in ("missing", "unexpected")
            if (count := outcome.result.get(f"{word}_count"))
        ]
        observed = f"found {' and '.join(faults) or 'no difference'}" if outcome.result else "it could not be evaluated"
        label = {"table": self.table.name, "suite": self.name, "severity": part.severity, "expectation": rules[0].text}
        return [label | {"success": bool(outcome.success), "observed": observed, "failing_keys": ""}]


def _of_distinct_values(rule: Rule) -> bool:
    """These are about a set of values, so their results name no rows."""
    return rule.expectation.startswith("ExpectColumnDistinctValues")


def project_suites(project: Project, tables: Mapping[str, Table]) -> tuple[OwnSuite, ...]:
    """The suites under [checks], given the tables that the project builds."""
    suites: list[OwnSuite] = []
    for name, entries in project.checks.items():
        if name not in tables or name == CHECKS.name:
            known = [table for table in tables if table != CHECKS.name]
            raise InputError(f'{project.file}: [checks] there is no table "{name}" to check. {suggest(name, known)}')
        folder = project.file.parent
        strict = {label for e in entries if e.severity == "error" for label in match_files(e.path, folder)}
        for file in project.files(SUITE_ROLE + name):
            severity: Severity = "error" if file.label in strict else "warning"
            stem = "own_" + re.sub(r"[^a-z0-9]+", "_", file.path.stem.lower())[:40]
            taken = [suite.name for suite in suites if suite.table.name == name]
            free = next(found for n in count(1) if (found := stem if n == 1 else f"{stem}_{n}") not in taken)
            suites.append(read_suite(file, tables[name], severity, free))
    return tuple(suites)


def read_suite(file: InputFile, table: Table, severity: Severity, name: str) -> OwnSuite:
    with reporting_damage(file.label), file.path.open("rb") as stream:
        data = stream.read(MOST_BYTES + 1)
    limits.require_within(len(data), MOST_BYTES, "bytes", file.label)
    expectations: dict[str, Expectation] = {}
    for number, saved in enumerate(_saved_expectations(data, file.label), 1):
        try:
            found = _expectation(saved, table, severity)
        except RefusedError as error:
            raise InputError(f"{file.label}: expectation {number}: {error}") from error
        except RecursionError as error:
            raise InputError(f"{file.label}: expectation {number}: it nests too deeply. Simplify it.") from error
        text = found.rule.text
        while text in expectations:  # it is part of the key of `checks`
            text += f" (expectation {number})"
        expectations[text] = found._replace(rule=found.rule._replace(text=text))
    return OwnSuite(name, table, file.label, data, severity, tuple(expectations.values()))


def _saved_expectations(data: bytes, label: str) -> list[Any]:
    remedy = "Give the JSON that Great Expectations 1.x saves for a suite."
    try:
        saved = json.loads(data)
    except (ValueError, RecursionError) as error:
        raise InputError(f"{label}: not valid JSON: {error}. {remedy}") from error
    found = saved.get("expectations") if isinstance(saved, dict) else None
    if not isinstance(found, list) or not found:
        raise InputError(f"{label}: it has no expectations. {remedy}")
    if not all(isinstance(one, dict) and "type" in one and isinstance(one.get("kwargs"), dict) for one in found):
        raise InputError(f'{label}: each expectation needs "type" and "kwargs". {remedy}')
    if saved.get("suite_parameters"):
        raise InputError(f"{label}: it has suite parameters, which would be evaluated. Write the values themselves.")
    limits.require_within(len(found), MOST_EXPECTATIONS, "expectations", label)
    return found


def _expectation(saved: dict[str, Any], table: Table, most: Severity) -> Expectation:
    if unknown := [key for key, value in saved.items() if key not in _ABOUT and value is not None]:
        raise RefusedError(f"the key {quoted(unknown[0])} is not allowed. Remove it.")
    given = {name: value for name, value in saved["kwargs"].items() if value is not None and name not in _NO_EFFECT}
    where = given.pop("row_condition", None)
    description, severity = (given.pop(key, None) or saved.get(key) for key in ("description", "severity"))
    if severity not in (None, *_SEVERITIES):
        raise RefusedError(f"its severity is {quoted(severity)}. Choose from: {', '.join(_SEVERITIES)}.")
    rule = read_rule(saved["type"], given, table)
    condition = None if where is None else read_condition(where, table)
    text = printable(description) if isinstance(description, str) else ""
    text = text or printable(rule.text + (f" where {condition.text}" if condition else ""))
    blocks = most == "error" and _SEVERITIES[severity or "critical"] == "error"
    return Expectation(rule._replace(text=text), "error" if blocks else "warning", condition)
