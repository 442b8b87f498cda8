"""The limits, adjustments and warnings that touched a place."""

import json
import re
from collections.abc import Collection, Iterator

import pandas as pd

from countycast.core.errors import some, words
from countycast.core.geography import NATION
from countycast.explain.figures import zone_of
from countycast.explain.places import LEVELS, Directory, Place
from countycast.explain.record import Record

_NAMING = r"\bgeoid \d+(, )?|\bname .*?(?=, year|,? +\([a-z_]+ -?\d|$)"  # whose a failing key is
_CHILD = r"(?:^|, )((?:taz|zone) [^,]+)"  # how a cell names a place that has no geoid


def has_limits_nearby(record: Record, directory: Directory, place: Place) -> bool:
    """A limit moves only the towns of its own county."""
    codes = set(record.rows("town_limits").get("geoid", ()))
    parts = record.table("town_parts")
    towns = codes if parts is None else set(parts["geoid"][parts["geoid"].isin(codes) | parts["place"].isin(codes)])
    return any(Place("county", town[:5]) in (place, *directory.around(place)) for town in towns)


def limits(record: Record, directory: Directory, place: Place) -> Iterator[str]:
    if place.level in ("town", "city"):
        same = record.rows("town_parts", geoid=place.code).get("place", ())
        for other in dict.fromkeys([place, *(Place("city", code) for code in same), *directory.towns(place)]):
            for row in record.rows("town_limits", geoid=other.code).to_dict("records"):
                ends = {"at least": row.get("low"), "at most": row.get("high")}
                held = " and ".join(f"{end} {value:,.0f}" for end, value in ends.items() if pd.notna(value))
                yield f"Limit on {directory.name(other)} in {row['year']}: {held}."
    if place.level == "TAZ":
        for row in record.rows("taz", taz=place.code).dropna().to_dict("records"):
            acres, density = row["developable_acres"], row["households_per_acre"]
            town = directory.name(Place("town", row["geoid"]))
            room = f"{acres * density:,.0f} more households"
            yield f"Limit in {town}: {acres:,.1f} developable acres at {density:g} an acre hold {room}."


def _number(value: float) -> str:
    return f"{value:,.0f}" if abs(value) >= 100 else f"{value:.3g}"


def _example(directory: Directory, rows: pd.DataFrame, year: int) -> str:
    """The case of the year asked for if there is one, and the largest."""
    ranked = rows.assign(now=rows["cell"].str.contains(rf"\b{year}\b"), size=(rows["after"] - rows["before"]).abs())
    row = ranked.sort_values(["now", "size"], ascending=False, kind="stable").iloc[0]
    level = {2: "state", 5: "county", 7: "city", 10: "town"}.get(len(row["geoid"]))
    where = "the nation" if row["geoid"] == NATION else directory.name(Place(level, row["geoid"])) if level else ""
    values = [f"{end} {_number(row[end])}" for end in ("before", "after") if pd.notna(row[end])]
    case = ": ".join(filter(None, [", ".join(filter(None, [where, row["cell"]])), ", ".join(values)]))
    return f"{len(rows):,} cases, such as {case}" if len(rows) > 1 else case


def adjustments(
    record: Record, directory: Directory, place: Place, own: Collection[str], upstream: Collection[str], year: int
) -> Iterator[str]:
    """All that name the place, and those of its parents in its `own` tables. Of the rest `upstream`, only warnings."""
    rows = record.rows("adjustments")
    rows = rows.assign(table=rows["table"].mask(rows["stage"] == "rates", "county_rates"))
    named = rows["cell"].str.extract(_CHILD)[0]
    names = [f"{one.level.lower()} {one.code}" for one in (place, *zone_of(record, place) * (place.level == "town"))]
    around = [*directory.around(place), *(directory.towns(place) if place.level in ("city", "zone") else ())]
    if LEVELS[place.level][0] != "geoid":
        itself = named == names[0]
    else:
        itself = rows["geoid"].str.startswith(place.code) if place.level == "state" else rows["geoid"] == place.code
    above = rows["geoid"].isin(["", NATION, *(one.code for one in around)]) & (named.isna() | named.isin(names))
    above &= ~((rows["geoid"] == "") & (rows["kind"] == "place_left_out"))
    rows = rows[rows["table"].isin(upstream) & (itself | above & (rows["warning"] | rows["table"].isin(own)))]
    for (warning, table, detail), cases in sorted(
        rows.groupby(["warning", "table", "detail"]), key=lambda group: not group[0][0]
    ):
        secret = (cases["cell"] == "confidential").any()
        case = "where is confidential" if secret else _example(directory, cases, year)
        yield f"- {'Warning, ' * bool(warning)}{words(table)}: {detail}" + f" ({case})" * bool(case)


def _listed_cases(directory: Directory, place: Place, table: str, figures: dict[str, str]) -> str:
    """The figures of the place, of those that it lies in, and of a state's counties."""
    inside = [Place("county", code) for code in figures if place.level == "state" and code[:-3] == place.code]
    found = [
        f"{directory.name(one)} fails ({figures[one.code]})"
        for one in (place, *directory.around(place), *inside)
        if one.code in figures and (LEVELS[one.level][0] == "geoid" or table in LEVELS[one.level][1])
    ]
    return some(found, between="; ")


def failed_checks(record: Record, directory: Directory, place: Place, tables: Collection[str]) -> Iterator[str]:
    """Built-in warnings list every place. Other checks, and those of 0.1.0, keep only their first few failing keys."""
    own = LEVELS[place.level][1]
    for check in record.rows("checks", success=False).itertuples():
        if check.table not in tables:
            continue
        keys = [key for key in check.failing_keys.split("; ") if key]
        start = f"- Warning, {words(check.table)}: we expect {check.expectation}"
        if isinstance(listed := getattr(check, "places", None), str) and listed:
            if cases := _listed_cases(directory, place, check.table, dict(json.loads(listed))):
                yield f"{start}, but {cases}. {check.remedy}"
            continue
        within = re.findall(rf"geoid ({place.code}\d{{3}})\b", check.failing_keys) if place.level == "state" else []
        named = {
            one: [key for key in keys if re.search(rf"\b{LEVELS[one.level][0]} {re.escape(one.code)}(,| \(|$)", key)]
            for one in (place, *directory.around(place), *(Place("county", code) for code in within))
        }
        for one, found in named.items():
            if found:
                cases = "; ".join(words(re.sub(_NAMING, "", key).strip(", ")) for key in found)
                yield f"{start}, but {directory.name(one)} fails: {cases}."
        count = re.match(r"[\d,]+(?= of )", check.observed)
        unlisted = not keys or (count and int(count[0].replace(",", "")) > len(keys))
        if check.table in own and unlisted and not named[place]:
            yield f"{start}, but {check.observed}. The release doesn't say whether this {place.level} is one."
