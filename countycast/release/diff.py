"""What differs between two releases."""

import json
from collections.abc import Iterator
from typing import Any

import pandas as pd

from countycast.core.errors import some
from countycast.core.years import listed
from countycast.release.manifest import Manifest
from countycast.release.stored import Release

# Table: the columns that name a place, and its figure.
COMPARED = {
    "state_totals": (["geoid"], "population"),
    "county_totals": (["geoid"], "population"),
    "town_totals": (["geoid"], "population"),
    "place_totals": (["geoid"], "population"),
    "county_households": (["geoid"], "households"),
    "town_households": (["geoid"], "households"),
    "county_employment": (["geoid"], "jobs"),
    "town_employment": (["geoid"], "jobs"),
    "town_job_totals": (["geoid"], "jobs"),
    "taz_households": (["taz"], "households"),
    "taz_population": (["taz"], "population"),
    "taz_employment": (["taz"], "jobs"),
    "county_scenarios": (["scenario", "geoid"], "population"),
}


def with_population(rows: pd.DataFrame) -> pd.DataFrame:
    """`taz_population` has only the two parts of it."""
    if "group_quarters" in rows and "population" not in rows:
        return rows.assign(population=rows["household_population"] + rows["group_quarters"])
    return rows


def changed_inputs(old: Manifest, new: Manifest) -> Iterator[str]:
    before, after = ({(entry["role"], entry["path"]): entry["sha256"] for entry in m["inputs"]} for m in (old, new))
    for role, path in sorted(before | after):
        was, now = before.get((role, path)), after.get((role, path))
        if was != now:
            yield f"{role}: {path} {'added' if was is None else 'removed' if now is None else 'changed'}"


def changed_values(old: Any, new: Any, name: str = "") -> Iterator[str]:
    if isinstance(old, dict) and isinstance(new, dict):
        for key in old | new:
            yield from changed_values(old.get(key), new.get(key), f"{name}.{key}".lstrip("."))
    elif old != new:
        yield f"{name}: {_shown(old)} -> {_shown(new)}"


def _shown(value: Any) -> str:
    if isinstance(value, list) and value and all(isinstance(entry, dict) and "path" in entry for entry in value):
        value = [" ".join(str(part) for part in entry.values() if part) for entry in value]
    if isinstance(value, list) and value and all(type(entry) is int for entry in value):
        return f"[{listed(value)}]"
    return "not set" if value is None else json.dumps(value, ensure_ascii=False)


def moves(old: Release, new: Release, table: str) -> pd.DataFrame:
    """Each place in the year of its largest move. A place in only one release has an empty `before` or `after`.

    Only years that both have are compared. If they share no projected year, as when a new base shifts every step, the
    old projection is interpolated to the new one's years.
    """
    place, value = COMPARED[table]
    rows = [with_population(release.table(table)) for release in (old, new)]
    before, after = (frame.groupby([*place, "year"])[value].sum().unstack() for frame in rows)
    if before.empty or after.empty:  # a project may have no incorporated places
        before, after = (frame.reindex(columns=before.columns.union(after.columns)) for frame in (before, after))
    shared = [year for year in after if before.columns[0] <= year <= before.columns[-1]]
    published = set(before)
    if published.intersection(after.columns[1:]):
        shared = [year for year in shared if year in published]
    before = before.T.reindex(sorted({*before, *shared})).interpolate("index").T
    if not shared:
        return pd.DataFrame(columns=[*place, "year", "before", "after", "change", "percent", "name"])
    pairs = pd.DataFrame({"before": before[shared].stack(), "after": after[shared].stack()}).reset_index()
    pairs["interpolated"] = not published.issuperset(shared)
    pairs["change"] = pairs["after"] - pairs["before"]
    pairs["percent"] = (100 * pairs["change"] / pairs["before"]).mask(pairs["change"] == 0, 0.0)
    pairs = pairs.sort_values("percent", key=abs, ascending=False, kind="stable").drop_duplicates(place)
    names = pd.concat(rows).groupby("geoid")["name"].last() if "name" in rows[1] else {}
    return pairs.assign(name=pairs[place[-1]].map(names).astype("str").fillna(""))


def large_moves(old: Release, new: Release, percent: float) -> str:
    """A sentence about the counties that moved by more than that, or nothing."""
    if old.id == new.id or not all("county_totals" in release for release in (old, new)):
        return ""
    moved = moves(old, new, "county_totals")
    moved = moved[moved["percent"].abs() > percent]
    examples = some((f"{row.name} {row.percent:+.1f}% in {row.year}" for row in moved.itertuples()), 3, "; ")
    return f"Over {percent:g}% from release {old.id}: {examples}." if len(moved) else ""
