"""Sources, method, checks and adjustments, in plain words."""

import re
from collections.abc import Iterator, Mapping, Sequence
from pathlib import PurePosixPath
from typing import NamedTuple

import pandas as pd

from countycast.core.errors import some
from countycast.project.model import Project
from countycast.report.levels import Names, Tables

_ROLES = {
    "population": "County population by age and sex",
    "components": "County births, deaths and migration",
    "migration": "Moves across county lines",
    "college": "College students",
    "town_zones": "The zone of each town",
    "qcew": "County jobs (QCEW)",
    "taz": "Traffic analysis zones",
    "blocks": "Census blocks",
    "scenarios": "National scenarios",
}
_COUNTY_METHODS = {
    "calibrated": "Each county's total follows its own past growth, which fades over time. Its people are aged five "
    "years at a time, with births and deaths at its own rates, and migration makes up the rest. Four in five past "
    "forecasts for counties of the same size fell inside the 80% interval.",
    "maine-2016": "Each county's people are aged five years at a time, with its own rates of birth, death and "
    "migration, as in Maine's 2016 outlook. Students in dormitories are held in place.",
    "maine-2021": "Each county's people are aged five years at a time, with its own rates of birth, death and "
    "migration, as in Maine's 2021 outlook. College students are held in place.",
}
_TOWN_METHODS = {
    "share-trend": "The trend in each town's share of its county, from {} to {}, is carried forward.",
    "growth-share": "A county's change is shared among its zones and towns by their growth from {} to {}.",
}
_STAGES = {
    "town_households": "Households are the people who live outside group quarters, divided by household size.",
    "county_employment": "County jobs move with the population aged 20 to 64, and the mix of sectors follows its "
    "recent trend.",
    "town_employment": "Each sector's change is shared among towns by the jobs that they have.",
    "taz_households": "A town's new households go to its traffic analysis zones (TAZs) by the room that they have.",
    "taz_employment": "A town's new jobs go to the TAZs that have jobs of that sector. Losses fall on the largest.",
    "county_scenarios": "Under each scenario, counties are scaled to its national total. After the projection ends, "
    "their trends are extended by the Forest Service's 2010 method.",
}


class Source(NamedTuple):
    what: str
    file: str
    sha256: str


def words(name: str) -> str:
    """A table's or column's name as people say it."""
    return name.replace("_", " ").replace("taz", "TAZ").replace("qcew", "QCEW")


def _sentence(text: str) -> str:
    return text[:1].upper() + text[1:]


def sources(project: Project, inputs: Sequence[Mapping[str, str]]) -> list[Source]:
    def what(role: str) -> str:
        return _ROLES.get(role, _sentence(words(role))) + " (a given forecast)" * (role in project.given)

    return [Source(what(entry["role"]), PurePosixPath(entry["path"]).name, entry["sha256"]) for entry in inputs]


def method(project: Project, tables: Tables) -> Iterator[str]:
    if project.given:
        given = ", ".join(map(words, project.given))
        yield f"These were given to the project as forecasts, and were checked but not computed: {given}."
    if project.runs_engine and (counties := project.counties):
        yield _COUNTY_METHODS[counties.method]
        if counties.control:
            yield f"The counties were scaled to add to the {words(counties.control)}."
        if counties.is_what_if:
            changed = counties.assumptions.model_dump(exclude_defaults=True)
            assumed = "; ".join(f"{words(name)} {value}" for name, value in changed.items())
            yield f"This is a what-if. It assumes {assumed}."
    if project.towns and project.towns.history and "town_totals" not in project.given:
        yield _TOWN_METHODS[project.towns.method].format(*project.towns.history)
    yield from (text for name, text in _STAGES.items() if name in tables and name not in project.given)
    if project.restricted:
        yield "Jobs below the county come from confidential records, so only each town's total is public."


def check_warnings(checks: pd.DataFrame, names: Names) -> Iterator[str]:
    for check in checks[~checks["success"]].itertuples():
        example = re.sub(r"geoid (\d+)", lambda code: names(code[1]), words(check.failing_keys.split("; ")[0]))
        found = check.observed.replace("rows fail", "figures fell outside that") + f", such as {example}" * bool(
            example
        )
        yield f"{_sentence(words(check.table))}: we expect {check.expectation}, but {found}."


def adjustments(rows: pd.DataFrame) -> Iterator[tuple[str, str, str, bool]]:
    """For each kind: what was done, to what, how often, and whether it deserves a look."""
    kinds = sorted(rows.groupby(["warning", "detail"]), key=lambda kind: (not kind[0][0], -len(kind[1])))
    for (warning, detail), cases in kinds:
        plain = re.sub(
            r"`(.*?)`", lambda name: f"\u201c{words(name[1])}\u201d", re.sub(r"; (before|after) .*", ".", detail)
        )
        count = "withheld" if (cases["cell"] == "confidential").any() else f"{len(cases):,}"
        yield _sentence(plain), some(words(table or "inputs") for table in cases["table"].unique()), count, warning
