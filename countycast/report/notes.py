"""Sources and adjustments, in plain words."""

import re
from collections.abc import Iterator, Mapping, Sequence
from pathlib import PurePosixPath
from typing import NamedTuple

import pandas as pd

from countycast.core.errors import some, words
from countycast.project.model import Project
from countycast.report.levels import Level, Measure
from countycast.report.warnings import capital

_ROLES = {
    "population": "County population by age and sex",
    "components": "County births, deaths and migration",
    "migration": "Moves across county lines",
    "college": "College students",
    "town_zones": "The zone of each town",
    "qcew": "County jobs (QCEW)",
    "taz": "Traffic analysis zones",
    "blocks": "Census blocks",
    "census_blocks": "Census blocks",
    "block_jobs": "Jobs by census block",
    "scenarios": "National scenarios",
}


class Source(NamedTuple):
    what: str
    file: str
    sha256: str


def sources(project: Project, inputs: Sequence[Mapping[str, str]]) -> list[Source]:
    def what(role: str) -> str:
        return _ROLES.get(role, capital(words(role))) + " (a given forecast)" * (role in project.given)

    return [Source(what(entry["role"]), PurePosixPath(entry["path"]).name, entry["sha256"]) for entry in inputs]


def people_of_tazs(measures: Mapping[str, Measure]) -> str:
    if "group_quarters" in measures:
        return "A TAZ's people are those in households and in group quarters, such as dormitories. See the method."
    return "A TAZ has its share of its town's households, and the same share of its people."


def outside_tazs(measures: Mapping[str, Measure], year: int) -> str:
    """A sentence, if the TAZs leave some of the projected people out."""
    people = measures.get("population", {})
    if Level("taz") not in people:
        return ""
    inside, everyone = (people[Level(place)].xs(year, level="year").sum() for place in ("taz", "state"))
    sentence = f"The TAZs cover only part of the project: {inside:,.0f} of its {everyone:,.0f} people in {year}."
    return sentence if everyone - inside >= 1 else ""


def adjustments(rows: pd.DataFrame) -> Iterator[tuple[str, str, str, bool]]:
    """For each kind: what was done, to what, how often, and whether it deserves a look."""
    kinds = sorted(rows.groupby(["warning", "detail"]), key=lambda kind: (not kind[0][0], -len(kind[1])))
    for (warning, detail), cases in kinds:
        plain = re.sub(
            r"`(.*?)`", lambda name: f"\u201c{words(name[1])}\u201d", re.sub(r"; (before|after) .*", ".", detail)
        )
        count = "withheld" if (cases["cell"] == "confidential").any() else f"{len(cases):,}"
        yield capital(plain), some(words(table or "inputs") for table in cases["table"].unique()), count, warning
