"""One place's explanation, section by section. A line that starts with spaces is laid out, and must not be wrapped."""

from collections.abc import Iterator, Sequence
from pathlib import PurePosixPath

import pandas as pd

from countycast.core.errors import InputError, some, words
from countycast.core.years import listed
from countycast.explain import lineage, touches, workings
from countycast.explain.figures import Figure, figure, figures, shares
from countycast.explain.places import Directory, Place
from countycast.explain.record import Record
from countycast.release.stored import Release

_FILES = 6  # of one role; more are left to the manifest
# The tables that are steps towards a place's own, and whose adjustments and sentences are told with it.
_STEPS = {
    "state_totals": ("county_totals", "county_cohorts", "county_components", "county_rates"),
    "county_totals": ("county_cohorts", "county_components", "county_rates"),
    "county_employment": ("observed_employment",),
    "zone_totals": ("town_totals",),
    "town_totals": ("unreviewed_towns", "town_parts"),
    "place_totals": ("town_totals", "unreviewed_towns", "town_parts"),
    "town_employment": ("town_base_jobs",),
    "town_job_totals": ("town_employment", "town_base_jobs"),
    "taz_households": ("taz_parts", "taz_cover"),
}


def explain(release: Release, asked: str, year: int | None) -> list[tuple[str, list[str]]]:
    """Headings, each with its lines."""
    record = Record(release)
    directory = Directory(record)
    place = directory.find(asked)
    found = figures(record, place)
    grid = _overview(record, place, found)
    years = list(grid.columns)
    if year is None:  # scenarios may run on past the place's own figures
        year = found[0].by_year.index[-1] if found else years[-1]
    if year not in years:
        raise InputError(f"--year {year}: this release has the years {listed(years)} for that place. Choose one.")

    feeds = {own.measure: lineage.behind(record, [own.table]) for own in found}
    if place.level in ("state", "county") and "county_components" in release:
        feeds["population"] = feeds.get("population", set()) | lineage.behind(record, ["county_components"])
    scenarios = place.level == "county" and "county_scenarios" in release
    if scenarios:
        feeds["scenarios"] = lineage.behind(record, ["county_scenarios"])
    if not touches.has_limits_nearby(record, directory, place):
        feeds = {measure: tables - {"town_limits"} for measure, tables in feeds.items()}
    upstream = set().union(*feeds.values())
    own_tables = {name for own in found for name in (own.table, *_STEPS.get(own.table, ()))} | {"county_scenarios"}
    touched = [
        *touches.limits(record, directory, place),
        *touches.failed_checks(record, directory, place, upstream),
        *touches.adjustments(record, directory, place, own_tables, upstream, year),
    ]
    title = directory.address(place) + f" ({place})" * (directory.name(place) != str(place))
    sections = [(title, [f"{record.settings['name']}; release {release.id}", "", *_laid_out(grid)])]
    sections += [(f"{own.measure.capitalize()} in {year}", list(_told(record, directory, own, year))) for own in found]
    sections.append(("Scenarios", lineage.method(record, "county_scenarios") if scenarios else []))
    if release.restricted and place.level in ("zone", "town", "TAZ"):
        sections.append(("Confidential", ["Below the county, only each town's total of jobs is shown."]))
    sections.append(("Limits, warnings and adjustments", touched or ["None is on record for this place."]))
    sections.append(("Files, with the start of each SHA-256", list(_files(record, feeds))))
    return [(heading, lines) for heading, lines in sections if lines]


def _overview(record: Record, place: Place, found: Sequence[Figure]) -> pd.DataFrame:
    lines = {}
    for own in found:
        lines[own.measure.capitalize()] = own.by_year
        for end in ("low", "high"):
            if end in own.rows:
                lines[f"  80% interval, {end}"] = own.rows.set_index("year")[end]
    if place.level == "county" and len(rows := record.rows("county_scenarios", geoid=place.code)):
        lines |= {f"Scenario {name}": one.set_index("year")["population"] for name, one in rows.groupby("scenario")}
    return pd.DataFrame(lines).sort_index().rename_axis(None).T


def _laid_out(grid: pd.DataFrame) -> Iterator[str]:
    cells = grid.map(lambda value: "" if pd.isna(value) else f"{value:,.0f}")
    for first in range(0, cells.shape[1], 8):
        yield from (f"  {line}" for line in cells.iloc[:, first : first + 8].to_string(col_space=8).splitlines())


def _told(record: Record, directory: Directory, own: Figure, year: int) -> Iterator[str]:
    place, totals = own.place, own.by_year
    if pd.isna(totals.get(year)):
        yield f"There is no figure for this year in {words(own.table)}."
        return
    tables = lineage.behind(record, [own.table]) & {own.table, *_STEPS.get(own.table, ())}
    if given := sorted(tables & record.given):
        yield f"The project gave {some(map(words, given))}, which countycast checked but did not compute."
    if year == totals.index[0]:
        yield f"{year} is the base: {totals[year]:,.0f}."
    summed = own.table == "zone_totals" and not record.zones_come_first and own.table not in record.given
    if summed or own.table == "county_households":
        yield f"It is the sum of the {place.level}'s towns."
    if own.table not in record.given:
        stage = record.settings.get("counties" if place.level in ("state", "county") else "towns") or {}
        named = [f"The method is `{stage['method']}`."] if place.level != "TAZ" and stage and not given else []
        told = [*named * (own.measure == "population"), *lineage.method(record, *tables - record.given)]
        yield from filter(None, [" ".join(told)])
    if own.table in ("state_totals", "county_totals"):
        if place.level == "state":
            counties = record.rows("county_totals", year=year)["geoid"].str.startswith(place.code).sum()
            yield f"It is the sum of the state's counties in this project, of which there are {counties:,}."
        elif not given:
            yield from workings.trend(record, place)
        if year > totals.index[0]:
            yield from workings.components(record, own, year)
    elif own.table in ("county_households", "town_households"):
        yield from workings.by_size(own, year)
    elif place.level != "county":
        parents = shares(record, directory, own)
        yield from workings.of_parents(directory, own, parents, year)
        if place.level == "zone":
            towns = filter(None, (figure(record, town, own.measure) for town in directory.towns(place)))
            parts = {directory.name(town.place): town.by_year[year] for town in towns}
        else:
            parts = {f"Its part in {directory.name(share.parent)}": share.part[year] for share in parents}
        if len(parts) > 1:
            yield from ("By town:", *workings.of_parts(parts, own, year))
        if own.table == "town_totals" and parents:
            yield f'For the parent\'s own figure, explain "{parents[0].parent}".'
    if "sector" in own.rows:
        yield from _sectors(record, own, year)
    now = own.rows[own.rows["year"] == year]
    if "interval_extrapolated" in now and now["interval_extrapolated"].any():
        yield "This year lies beyond the longest back-test, so its interval is extrapolated."


def _sectors(record: Record, own: Figure, year: int) -> Iterator[str]:
    if own.table == "county_employment" and own.table not in record.given:
        seen = record.rows("observed_employment", geoid=own.place.code)
        if len(seen):
            latest = seen[seen["year"] == seen["year"].max()]
            jobs, estimated = latest["jobs"].sum(), latest["estimated_jobs"].sum()
            yield f"Last observed in {seen['year'].max()}: {jobs:,.0f}, of which {estimated:,.0f} are estimated."
    sectors = own.rows[own.rows["year"] == year].groupby("sector")["jobs"].sum()
    if len(sectors) > 1:
        yield from ("By sector:", *workings.of_parts(sectors.to_dict(), own, year))


def _files(record: Record, feeds: dict[str, set[str]]) -> Iterator[str]:
    """Each role once, under the first figure that rests on it."""
    left: dict[str, list[dict[str, str]]] = {}
    for entry in record.release.manifest["inputs"]:
        left.setdefault(entry["role"], []).append(entry)
    for n, (measure, tables) in enumerate(feeds.items()):
        roles = [role for role in left if role in tables]
        if roles:
            yield f"For {measure}{', also' * bool(n)}:"
        for role in roles:
            entries, label = left.pop(role), role + " (given)" * (role in record.given)
            if len(entries) > _FILES:
                like = some((PurePosixPath(entry["path"]).name for entry in entries), 1)
                yield f"  {label:<26} {like}, listed in manifest.json"
            else:
                yield from (f"  {label:<26} {entry['path']}  {entry['sha256'][:8]}" for entry in entries)
