"""A release's warnings as the terminal, the report and the workbook all tell them."""

import json
import re
from collections.abc import Iterator
from typing import Any, NamedTuple

import pandas as pd

from countycast.core.errors import words
from countycast.core.geography import NATION, STATE_POSTAL
from countycast.core.place_counts import WHOLE, count_places, is_geoid, joined
from countycast.report.levels import Names, Tables
from countycast.report.remedies import REMEDIES

NAMED = ("county_totals", "town_totals", "place_totals")
_LEGAL_FORM = re.compile(r" (?:city|town|village|borough)(?= \(pt\.\)$|$)")
_PART = " (pt.)"
_LEGEND = re.compile(r"; (before|after) is ([^.]*)")
_RERUN = "An earlier version kept at most five cases. Run the project again for every place and the remedy."


class Case(NamedTuple):
    place: str
    county: str  # of a town
    code: str
    figures: str

    def __str__(self) -> str:
        return f"{self.place} ({self.figures})" if self.place and self.figures else self.place or self.figures


class Notice(NamedTuple):
    problem: str
    cases: list[Case]  # worst or largest first
    remedy: str
    partial: bool = False  # there are more cases than were kept

    def finding(self, most: int) -> str:
        """What is wrong, with up to `most` cases."""
        lead = ", such as " if self.partial or len(self.cases) > most else ": "
        named = joined([str(case) for case in self.cases[:most]])
        return f"{self.problem}{lead * bool(named)}{named}."


class _Places:
    def __init__(self, tables: Tables) -> None:
        rows = [tables[name].sort_values("year").drop_duplicates("geoid") for name in NAMED if name in tables]
        self.people = {code: size for own in rows for code, size in zip(own["geoid"], own["population"], strict=True)}
        self._states = len({code[:2] for code in self.people})
        self._names = Names(tables, self._states)

    def case(self, code: str, figures: str) -> Case:
        if code in (WHOLE, NATION):
            return Case("the whole area" if code == WHOLE else "the nation", "", "", figures)
        if not is_geoid(code):
            return Case(code, "", "", figures)
        name, county = self._names(code), self._names(code[:5]) if len(code) == 10 else ""
        if len(code) > 5:
            name = _LEGAL_FORM.sub("", name)
            if county and name.endswith(_PART):
                name = f"{name.removesuffix(_PART)} in {county}"
            elif self._states > 1 and code[:2] in STATE_POSTAL:
                name = f"{name}, {STATE_POSTAL[code[:2]]}"
        return Case(name, county, code, figures)


def notices(tables: Tables) -> list[Notice]:
    """Failed checks, then the adjustments that warn. Both tables are public, so nothing here is confidential."""
    checks, adjustments = tables["checks"], tables["adjustments"]
    failed, flagged = checks[~checks["success"].astype(bool)], adjustments[adjustments["warning"].astype(bool)]
    if failed.empty and flagged.empty:
        return []
    places = _Places(tables)
    return [*(_of_check(row, places) for row in failed.to_dict("records")), *_of_adjustments(flagged, places)]


def capital(text: str) -> str:
    return text[:1].upper() + text[1:]


def _of_check(row: dict[Any, Any], places: _Places) -> Notice:
    if isinstance(row.get("problem"), str):
        cases = [places.case(*case) for case in json.loads(row["places"])]
        return Notice(capital(row["problem"]), cases, row["remedy"])
    # A user's own suite, or an earlier version's, has only its first failing keys.
    found: dict[str, Case] = {}
    for key in filter(None, row["failing_keys"].split("; ")):
        code = match[1] if (match := re.search(r"\bgeoid (\w+)", key)) else ""
        rest = re.sub(r"(?:^name .*, )?\bgeoid \w+,? ?", "", key)
        figures = re.sub(r"(?:^| )\((.*)\)$", lambda shown: f": {words(shown[1])}", rest).removeprefix(": ")
        found.setdefault(code or key, places.case(code, figures))
    problem = f"{capital(words(row['table']))}: expected {row['expectation'].removesuffix('.')}, but {row['observed']}"
    return Notice(problem, list(found.values()), "" if "problem" in row else _RERUN, partial=True)


def _of_adjustments(rows: pd.DataFrame, places: _Places) -> Iterator[Notice]:
    for (table, kind, detail), own in rows.groupby(["table", "kind", "detail"]):
        legend = _LEGEND.search(detail)
        what, _, more = _LEGEND.sub("", detail).removesuffix(".").partition(". ")
        remedy = " ".join(filter(None, [more and more + "." * (not more.endswith("?")), REMEDIES.get(kind)]))
        problem = f"{capital(words(table.removeprefix('unreviewed_')))}: {what}" if table else what
        if (own["cell"] == "confidential").any():
            cases, problem = [], f"{problem}. Where is confidential"
        else:
            cases = _cases(own, legend, places)
            if codes := [code for code in own["geoid"].unique() if code not in ("", NATION)]:
                problem += f". This concerns {count_places(codes)}"
        yield Notice(problem.replace("`", ""), cases, remedy.replace("`", ""))


def _cases(rows: pd.DataFrame, legend: re.Match[str] | None, places: _Places) -> list[Case]:
    """Each place's largest change, or for want of figures the most populous place first."""
    size = (rows["after"].fillna(0) - rows["before"].fillna(0)).abs()
    rows = rows.assign(size=size, people=rows["geoid"].map(places.people))
    rows = rows.sort_values(["size", "people"], ascending=False, kind="stable")
    cases = []
    for row in rows[(rows["geoid"] == "") | ~rows["geoid"].duplicated()].to_dict("records"):
        figures = ""
        if pd.notna(row["before"]) and pd.notna(row["after"]):
            figures = f"{_number(row['before'])} to {_number(row['after'])}"
        elif legend and pd.notna(row[legend[1]]):
            figures = f"{legend[2]} {_number(row[legend[1]])}"
        cases.append(places.case(row["geoid"], ": ".join(filter(None, [row["cell"], figures]))))
    return [case for case in dict.fromkeys(cases) if str(case)]


def _number(value: float) -> str:
    return f"{value:,.0f}" if abs(value) >= 100 else f"{value:.3g}"
