"""`countycast export`: a workbook, a travel model's zone file, or a GIS file."""

import io
from collections.abc import Mapping, Sequence
from pathlib import Path

from countycast.core.errors import InputError, some
from countycast.core.years import listed
from countycast.files.paths import save
from countycast.release.stored import Release
from countycast.report import gis, notes
from countycast.report.counts import whole_counts, whole_groups
from countycast.report.groups import RACE_NOTE
from countycast.report.levels import Level, Measure, Tables, codes_of, measures, place_names
from countycast.report.maps import outlines
from countycast.report.page import REPORT
from countycast.report.spreadsheets import write_csv
from countycast.report.workbook import workbook
from countycast.report.zone_file import TOTALS, renamed, zone_table
from countycast.taz.settings import Taz
from pipeline.audit import stored_tables
from pipeline.terminal import many, say

_GIS = {".geojson": gis.geojson, ".parquet": gis.geoparquet, ".geoparquet": gis.geoparquet}
_WORDS = {
    "taz": ("TAZ", "TAZs"),
    "town": ("town", "towns"),
    "place": ("place", "places"),
    "county": ("county", "counties"),
}


def main(folder: Path, to: Path, year: int | None, level: str | None, rename: Sequence[str], restricted: bool) -> None:
    release, kind = Release(folder), to.suffix.lower()
    if kind not in (".xlsx", ".csv", *_GIS):
        raise InputError(
            f"{to}: end the name with .xlsx for a workbook, .csv for a zone file, or .geojson or .parquet."
        )
    if kind == ".xlsx" and (year or level or rename):
        raise InputError(f"{to}: a workbook holds every year and level. Leave out --year, --level and --rename.")
    release.require_outside(to)
    release.require_intact()
    if restricted and release.restricted and not release.restricted_at_hand:
        raise InputError(f"{folder}: its restricted tables are not here. Export from the --out folder of the run.")
    tables = stored_tables(release, restricted)
    if not (found := measures(tables)):
        raise InputError(f"{folder}: this release has no projections to export. Add a stage to its project.")
    secrecy = []
    if release.restricted:
        secrecy = [
            "CONFIDENTIAL: this holds restricted job figures."
            if restricted
            else "Jobs are confidential, so only towns' totals are shown. --restricted adds the rest."
        ]
    if kind == ".xlsx":
        content, what, remarks = _workbook(release, tables, found, secrecy if restricted else [])
    else:
        content, what, remarks = _zone_file(release, tables, found, kind, year, level, rename)
    save(to, content)
    say(f"Wrote {what} to {to}")
    for remark in (*secrecy, *remarks):
        say(f"  note: {remark}")


def _workbook(
    release: Release, tables: Tables, found: Mapping[str, Measure], secrecy: list[str]
) -> tuple[bytes, str, list[str]]:
    counts, remarks = whole_counts(found, _zones_from_blocks(release))
    groups = whole_groups(tables, found.get("population", {}), counts.get("population", {}))
    project = release.project
    about = {
        "Release": [release.id, *secrecy],
        "Figures": [
            "Each count is its unrounded value taken up or down, so that parts add exactly to their totals. It can "
            "differ by one from the report. A larger area is the sum of the places that the project covers.",
            *[notes.people_of_tazs(found)] * (Level("part") in found.get("population", {})),
            *["A city is an incorporated place, whole. Its people are also in the towns, so do not add the two."]
            * (Level("place") in found.get("population", {})),
            *["School ages count residents, enrolled or not. 5 to 17 is the sum of the three bands before it."]
            * ("county_ages" in tables),
            *[RACE_NOTE] * ("county_races" in tables),
            *remarks,
        ],
        "Method": release.manifest.get("method", [f"It is described in the release's {REPORT}."]),
        "Sources": [f"{source.what}: {source.file}" for source in notes.sources(project, release.manifest["inputs"])],
    }
    return workbook(counts, groups, tables, place_names(tables, found), project.name, about), "a workbook", remarks


def _zone_file(
    release: Release, tables: Tables, found: Mapping[str, Measure], kind: str, year: int | None, level: str | None,
    rename: Sequence[str],
) -> tuple[bytes, str, list[str]]:  # fmt: skip
    year = release.years[-1] if year is None else year
    if year not in release.years:
        raise InputError(f"--year {year}: this release has the years {listed(release.years)}. Choose one.")
    level = _level(tables, found, level, kind in _GIS)
    one_year = {
        name: {own: rows[rows.index.get_level_values("year") == year] for own, rows in found[name].items()}
        for name in found
        if name in TOTALS
    }
    counts, remarks = whole_counts(one_year, _zones_from_blocks(release))
    table = zone_table(counts, level, year, place_names(tables, found))
    if absent := [label for label in TOTALS.values() if label not in table]:
        remarks.append(
            f"There is no {' or '.join(absent)}, since this export has no such figures by {_WORDS[level][0]}."
        )
    if (partly := table.isna().any(axis=1)).any():
        remarks.append(f"Some cells are empty, since a stage doesn't cover {some(table.index[partly], 3)}.")
    if level == "taz" and (outside := notes.outside_tazs(found, year)):
        remarks.append(outside)
    table, what = renamed(table, rename), f"{many(len(table), *_WORDS[level])} in {year}"
    if kind not in _GIS:
        text = io.StringIO()
        write_csv(table, text)
        return text.getvalue().encode(), what, remarks
    shapes = outlines(tables, level).reindex(table.index)
    if shapes.isna().any():
        remarks.append(f"`boundaries` has no outline of {some(shapes.index[shapes.isna()], 3)}.")
    return _GIS[kind](table, shapes.where(shapes.notna(), None), f"{release.project.name}: {what}"), what, remarks


def _zones_from_blocks(release: Release) -> bool:
    return bool((settings := release.project.section(Taz)) and settings.zones)


def _level(tables: Tables, found: Mapping[str, Measure], asked: str | None, mapped: bool) -> str:
    codes = {level: codes_of([found[name] for name in TOTALS if name in found], level) for level in _WORDS}
    levels = [level for level in _WORDS if codes[level]]
    if mapped:  # where towns are parts of places, the Bureau's county subdivisions match none of them
        levels = [level for level in levels if outlines(tables, level).index.isin(codes[level]).any()]
    if not levels:
        raise InputError("this release has no outlines of its places. Add `boundaries` under [inputs], and run again.")
    level = asked or (levels[0] if mapped else "taz")
    if level not in levels:
        lacking = "outlines and figures" if mapped else "figures"
        raise InputError(f"this release has no {lacking} by {_WORDS[level][0]}. Use --level {' or '.join(levels)}.")
    return level
