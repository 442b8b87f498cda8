"""The report's headlines, tables and maps, for whichever stages ran."""

from collections.abc import Iterator, Mapping
from typing import NamedTuple

import pandas as pd

from countycast.core.errors import some
from countycast.report import maps
from countycast.report.levels import Level, Measure, Names, Tables
from countycast.report.listings import ALL_SECTORS, MEASURES, Listing, listing

_RANKED, _SMALL_TOWN, _MOST_YEARS = 10, 1000, 7
_NEARLY_ALL = 90  # percent
_PLURALS = {"county": "counties", "town": "towns", "taz": "TAZs"}


class Grid(NamedTuple):
    title: str
    labels: list[str]
    columns: list[str]
    rows: list[tuple[list[str], list[str], bool]]  # labels, figures, and whether it is a total
    find: str = ""  # what its search box looks for


class Chapter(NamedTuple):
    title: str
    maps: list[maps.Map]
    grids: list[Grid]
    note: str = ""


class Headline(NamedTuple):
    label: str
    first: str
    last: str
    change: str


def _signed(value: float, style: str, unit: str = "") -> str:
    if pd.isna(value):
        return "\u2013"
    size = format(abs(value), style)
    return ("" if not size.strip("0.") else "+" if value > 0 else "\u2212") + size + unit


def headlines(measures: Mapping[str, Measure], median_ages: list[float | None]) -> Iterator[Headline]:
    for name in ("population", "households", "jobs"):
        if name in measures:
            measure = measures[name]
            first, last = measure[Level("region")].iloc[[0, -1]]
            place = "town" if name == "households" or Level("county") not in measure else "county"
            count = len(measure[Level(place)].index.unique(place))
            label = f"{MEASURES[name]}, {count:,} {_PLURALS[place] if count > 1 else place}"
            percent = 100 * (last / first - 1) if first else float("nan")
            yield Headline(label, f"{first:,.0f}", f"{last:,.0f}", _signed(percent, ".1f", "%"))
    if median_ages and (young := median_ages[0]) and (old := median_ages[-1]):
        yield Headline("Median age", f"{young:.1f}", f"{old:.1f}", _signed(old - young, ".1f", " years"))


def _grid(title: str, found: Listing | None, find: str = "", ends_only: bool = False) -> list[Grid]:
    if found is None or found.figures.empty:
        return []
    years = list(found.figures)
    stride = len(years) if ends_only else -(-(len(years) - 1) // (_MOST_YEARS - 1))
    years = sorted({*years[:: max(stride, 1)], years[-1]})
    labels = found.labels.drop(columns="Code", errors="ignore")
    if "County" in labels.columns[1:] and labels["County"].nunique() == 1:
        labels = labels.drop(columns="County")
    rows = [
        (
            text,
            [*(f"{n:,.0f}" for n in figures), _signed(change, ",.0f"), _signed(percent, ".1f", "%")],
            text[-1] == ALL_SECTORS,
        )
        for text, figures, change, percent in zip(
            labels.to_numpy().tolist(),
            found.figures[years].to_numpy().tolist(),
            found.change,
            found.percent,
            strict=True,
        )
    ]
    return [
        Grid(title, list(labels), [*map(str, years), "Change", "Percent"], rows, find if len(rows) > _RANKED else "")
    ]


def _rankings(towns: Listing) -> Iterator[Grid]:
    if len(towns.figures) <= _RANKED:
        return
    yield from _grid("The largest towns", towns.take(towns.figures.iloc[:, -1].nlargest(_RANKED).index), ends_only=True)
    percent = towns.percent[towns.figures.iloc[:, 0] >= _SMALL_TOWN]
    for verb, ranked in (
        ("growing", percent[percent > 0].nlargest(_RANKED)),
        ("shrinking", percent[percent < 0].nsmallest(_RANKED)),
    ):
        yield from _grid(
            f"The fastest-{verb} towns of {_SMALL_TOWN:,} or more", towns.take(ranked.index), ends_only=True
        )


def _emptied(towns: Listing) -> str:
    names = towns.labels["Town"][towns.percent < -_NEARLY_ALL]
    warning = f"A steep past decline, carried forward, all but empties {some(names)}. That is no forecast to plan on."
    return warning if len(names) else ""


def _map(measure: str, place: str, found: Listing | None, shapes: pd.Series) -> list[maps.Map]:
    if found is None or shapes.empty:
        return []
    # A TAZ often starts with next to nothing, and then a percentage says little.
    codes, change, unit = (
        (found.labels["TAZ"], found.change, "") if place == "taz" else (found.labels["Code"], found.percent, "%")
    )
    names = "TAZ " + codes if place == "taz" else found.labels.iloc[:, 0]
    years = found.figures.columns
    title = f"Change in {measure} by {'TAZ' if place == 'taz' else place}, {years[0]} to {years[-1]}"
    drawn = maps.change_map(title, shapes, change.set_axis(codes), names.set_axis(codes), unit, insets=place != "taz")
    return [drawn] if drawn else []


def chapters(tables: Tables, measures: Mapping[str, Measure], names: Names) -> list[Chapter]:
    def of(measure: str, place: str, by_sector: bool = False) -> Listing | None:
        return listing(measures.get(measure, {}), place, names, by_sector)

    def several(found: Listing | None) -> Listing | None:
        return found if found and len(found.figures) > 1 else None

    counties, towns = of("population", "county"), of("population", "town")
    town_shapes, county_shapes, taz_shapes = (maps.outlines(tables, level) for level in ("town", "county", "taz"))
    if county_shapes.empty and towns and several(counties):
        county_shapes = maps.counties_from_towns(town_shapes[town_shapes.index.isin(towns.labels["Code"])])
    states = _grid("Population by state", of("population", "state"), "state") if several(counties) else []
    by_sector = Level("town", ("sector",)) in measures.get("jobs", {})
    taz_households, taz_jobs = of("households", "taz"), of("jobs", "taz")
    found = [
        Chapter(
            "Counties",
            _map("population", "county", counties, county_shapes),
            states + _grid("Population by county", counties, "county"),
            "A state is the sum of its projected counties." * bool(states),
        ),
        Chapter(
            "Towns",
            _map("population", "town", towns, town_shapes),
            [
                *(_rankings(towns) if towns else ()),
                *_grid("Population by zone", of("population", "zone"), "zone"),
                *_grid("Population by town", towns, "town"),
            ],
            _emptied(towns) if towns else "",
        ),
        Chapter(
            "Households",
            [] if towns else _map("households", "town", of("households", "town"), town_shapes),
            _grid("Households by county", several(of("households", "county")), "county")
            + _grid("Households by zone", of("households", "zone"), "zone")
            + _grid("Households by town", of("households", "town"), "town"),
            "A county or zone is the sum of the towns that the project covers.",
        ),
        Chapter(
            "Jobs",
            [],
            _grid("Jobs by county", several(of("jobs", "county")), "county")
            + _grid("Jobs by zone", of("jobs", "zone", by_sector=True), "zone")
            + _grid("Jobs by town", of("jobs", "town"), "town")
            + _grid("Jobs by town and sector", of("jobs", "town", by_sector=True) if by_sector else None, "town"),
            "Jobs are counted where people work.",
        ),
        Chapter(
            "Traffic analysis zones",
            _map("households", "taz", taz_households, taz_shapes) + _map("jobs", "taz", taz_jobs, taz_shapes),
            _grid("Households by TAZ", taz_households, "TAZ") + _grid("Jobs by TAZ", taz_jobs, "TAZ"),
        ),
    ]
    return [chapter for chapter in found if chapter.grids]
