"""The report's headlines, tables and maps, for whichever stages ran."""

from collections.abc import Iterator, Mapping, Sequence
from typing import NamedTuple

import pandas as pd

from countycast.core.errors import some
from countycast.core.years import round_years
from countycast.report import maps, notes
from countycast.report.levels import Level, Measure, Names, Tables
from countycast.report.listings import ALL_SECTORS, MEASURES, Listing, listing

_RANKED, _SMALL_TOWN = 10, 1000
_NEARLY_ALL = 90  # percent
_PLURALS = {"county": "counties", "town": "towns", "place": "cities", "taz": "TAZs"}
_WORDS = {"place": "city", "taz": "TAZ"}
# Several states' towns would make the page slow, and their figures are in it already, for the charts.
_MOST_LISTED, _LISTED_INSTEAD = 5000, 100


class Grid(NamedTuple):
    title: str
    labels: list[str]
    columns: list[str]
    rows: list[tuple[list[str], list[str], bool]]  # labels, figures, and whether it is a total
    codes: list[str]  # of each row, where its name leads to its charts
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
    years = sorted({years[0], years[-1]}) if ends_only else round_years(years)
    labels = found.labels.drop(columns="Code", errors="ignore")
    labels = labels.drop(
        columns=[name for name in labels.columns[1:] if name in ("County", "State") and labels[name].nunique() == 1]
    )
    codes = found.labels["Code"].tolist() if labels.columns[0] in ("County", "Town", "City") else []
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
        Grid(
            title,
            list(labels),
            [*map(str, years), "Change", "Percent"],
            rows,
            codes,
            find if len(rows) > _RANKED else "",
        )
    ]


def _rankings(found: Listing | None, place: str) -> Iterator[Grid]:
    if found is None or len(found.figures) <= _RANKED:
        return
    largest = found.figures.iloc[:, -1].nlargest(_LISTED_INSTEAD if _too_many(found) else _RANKED)
    yield from _grid(f"The largest {_PLURALS[place]}", found.take(largest.index), ends_only=True)
    percent = found.percent[found.figures.iloc[:, 0] >= _SMALL_TOWN]
    for verb, ranked in (
        ("growing", percent[percent > 0].nlargest(_RANKED)),
        ("shrinking", percent[percent < 0].nsmallest(_RANKED)),
    ):
        title = f"The fastest-{verb} {_PLURALS[place]} of {_SMALL_TOWN:,} or more"
        yield from _grid(title, found.take(ranked.index), ends_only=True)


def _too_many(found: Listing) -> bool:
    return len(found.figures) > _MOST_LISTED


def _population_chapter(
    place: str, found: Listing | None, drawn: list[maps.Map], note: str, zones: Sequence[Grid] = ()
) -> Chapter:
    word, grids = _WORDS.get(place, place), [*_rankings(found, place), *zones]
    if found and _too_many(found):
        note += f" Find any of the {len(found.figures):,} {_PLURALS[place]} under Charts. The workbook lists them all."
    else:
        grids += _grid(f"Population by {word}", found, word)
    return Chapter(_PLURALS[place].title(), drawn, grids, note.strip())


def _emptied(towns: Listing) -> str:
    names = towns.labels["Town"][towns.percent < -_NEARLY_ALL]
    warning = f"A steep past decline, carried forward, all but empties {some(names)}. That is no forecast to plan on."
    return warning if len(names) else ""


def _map(
    measure: str, place: str, found: Listing | None, shapes: pd.Series, backdrop: pd.Series | None = None
) -> list[maps.Map]:
    if found is None or shapes.empty:
        return []
    # A TAZ often starts with next to nothing, and then a percentage says little.
    codes, change, unit = (
        (found.labels["TAZ"], found.change, "") if place == "taz" else (found.labels["Code"], found.percent, "%")
    )
    names = "TAZ " + codes if place == "taz" else found.labels.iloc[:, 0]
    years = found.figures.columns
    title = f"Change in {measure} by {_WORDS.get(place, place)}, {years[0]} to {years[-1]}"
    drawn = maps.change_map(
        title, shapes, change.set_axis(codes), names.set_axis(codes), unit, place != "taz", backdrop
    )
    return [drawn] if drawn else []


def _taz_chapter(measures: Mapping[str, Measure], names: Names, shapes: pd.Series) -> Chapter:
    residents = ("population", "group_quarters") if "group_quarters" in measures else ()
    drawn, grids, note = [], [], {}
    for name in ("households", *residents, "jobs"):
        if (found := listing(measures.get(name, {}), "taz", names)) is None:
            continue
        title = f"{MEASURES[name]} by TAZ"
        if name not in residents:
            drawn += _map(name, "taz", found, shapes)
        elif name == "population":
            note["people"] = (
                f"{notes.people_of_tazs(measures)} {notes.outside_tazs(measures, found.figures.columns[0])}"
            )
        else:
            title = "People in group quarters, in the TAZs that have any"
            found = found.take(found.figures.index[found.figures.max(axis=1) >= 0.5])
        if _too_many(found):
            note["cut"] = "The workbook and the zone file list every TAZ."
            title += f": the {_LISTED_INSTEAD} largest"
            found = found.take(found.figures.iloc[:, -1].nlargest(_LISTED_INSTEAD).index)
        grids += _grid(title, found, "TAZ")
    return Chapter("Traffic analysis zones", drawn, grids, " ".join(text.strip() for text in note.values()))


def chapters(tables: Tables, measures: Mapping[str, Measure], names: Names) -> list[Chapter]:
    def of(measure: str, place: str, by_sector: bool = False) -> Listing | None:
        return listing(measures.get(measure, {}), place, names, by_sector)

    def several(found: Listing | None) -> Listing | None:
        return found if found and len(found.figures) > 1 else None

    counties, towns = of("population", "county"), of("population", "town")
    town_shapes, county_shapes, taz_shapes = (maps.outlines(tables, level) for level in ("town", "county", "taz"))
    cities, city_shapes = of("population", "place"), maps.outlines(tables, "place")
    if county_shapes.empty and towns and (several(counties) or len(city_shapes)):
        county_shapes = maps.counties_from_towns(town_shapes[town_shapes.index.isin(towns.labels["Code"])])
    backdrop = county_shapes[county_shapes.index.isin(counties.labels["Code"] if counties else [])]
    states = _grid("Population by state", of("population", "state"), "state") if several(counties) else []
    by_sector = Level("town", ("sector",)) in measures.get("jobs", {})
    found = [
        Chapter(
            "Counties",
            _map("population", "county", counties, county_shapes),
            states + _grid("Population by county", counties, "county"),
            "A state is the sum of its projected counties." * bool(states),
        ),
        _population_chapter(
            "town",
            towns,
            _map("population", "town", towns, town_shapes),
            _emptied(towns) if towns else "",
            _grid("Population by zone", of("population", "zone"), "zone"),
        ),
        _population_chapter(
            "place",
            cities,
            _map("population", "place", cities, city_shapes, backdrop),
            "Each incorporated city, town, village or borough, whole, across town and county lines. "
            "Its people are also counted in the towns above.",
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
        _taz_chapter(measures, names, taz_shapes),
    ]
    return [chapter for chapter in found if chapter.grids]
