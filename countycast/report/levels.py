"""A release's figures at every level of place and detail, in one shape."""

from collections.abc import Iterable, Iterator, Mapping
from typing import NamedTuple

import pandas as pd

from countycast.core.declaration import ALL_SECTORS
from countycast.core.geography import STATE_NAMES, STATE_POSTAL
from countycast.files.cells import printable

Tables = Mapping[str, pd.DataFrame]
# The columns that identify a place. A part is a TAZ's part in one town. The level `place` is the Census Bureau's
# incorporated place, which readers know as a city. It can cross towns and counties, and adds to nothing.
PLACES = {
    "part": ["state", "county", "zone", "town", "taz"],
    "taz": ["taz"],
    "town": ["state", "county", "zone", "town"],
    "place": ["state", "place"],
    "zone": ["state", "county", "zone"],
    "county": ["state", "county"],
    "state": ["state"],
    "region": [],
}
_PARENTS = {"part": ["taz", "town"], "town": ["zone", "county"], "zone": ["county"], "county": ["state"]}
_DETAILS = ("sector", "sex", "age")
# With `taz_population`, people are also split by where they live, from TAZs up to counties.
RESIDENCE, RESIDENCES = ("residence",), ("household_population", "group_quarters")
# Each measure's column, and its tables by place.
_SOURCES = {
    "households": (
        "households",
        {"part": ["taz_households"], "town": ["town_households"], "county": ["county_households"]},
    ),
    "population": (
        "population",
        {
            "town": ["town_totals"],
            "place": ["place_totals"],
            "zone": ["zone_totals"],
            "county": ["county_totals", "county_cohorts"],
        },
    ),
    "household_population": ("household_population", {"town": ["town_households"]}),
    "jobs": (
        "jobs",
        {
            "part": ["taz_employment"],
            "town": ["town_job_totals", "town_employment"],
            "zone": ["zone_employment"],
            "county": ["county_employment"],
        },
    ),
    "scenarios": ("population", {"county": ["county_scenarios"]}),
}


class Level(NamedTuple):
    place: str
    detail: tuple[str, ...] = ()

    def wholes(self) -> Iterator["Level"]:
        """The levels that this one adds to."""
        if self.detail:
            yield Level(self.place, self.detail[:-1])
        yield from (Level(parent, self.detail) for parent in _PARENTS.get(self.place, ()))
        if self == ("state", ()):
            yield Level("region")


Measure = dict[Level, pd.Series]  # each indexed by place, detail, any scenario, and year


def measures(tables: Tables) -> dict[str, Measure]:
    """A level without a table of its own is the sum of the one below."""
    found: dict[str, Measure] = {}
    for name, (column, sources) in _SOURCES.items():
        own: Measure = {}
        for place, names in sources.items():
            for rows in (tables[table] for table in names if table in tables):
                if len(rows) and rows[column].notna().all():
                    own = _own_levels(_located(rows, place, tables), place, column) | own
        residents = _residents(tables, own) if name == "population" else {}
        if residents:
            own[Level("part")] = sum_to(residents[Level("part", RESIDENCE)], Level("part"))
        elif Level("town") in own and name == "population" and "households" in found:
            own |= _people_of_tazs(own[Level("town")], found["households"])
        for place in PLACES:
            for level in sorted((level for level in own if level.place == place), reverse=True):
                for whole in level.wholes():
                    if whole not in own and len(sums := sum_to(own[level], whole)):
                        own[whole] = sums
        if own:
            found[name] = own | residents
    return found | by_residence(found.get("population", {}))


def by_residence(people: Measure) -> dict[str, Measure]:
    """Household and group-quarters population, as measures of their own, if the people are split that way."""
    split = {Level(level.place): figures for level, figures in people.items() if level.detail == RESIDENCE}
    return {
        name: {level: figures.xs(name, level="residence") for level, figures in split.items()}
        for name in RESIDENCES
        if split
    }


def codes_of(found: Iterable[Measure], place: str) -> list[str]:
    """Those that any of the measures has figures for."""
    return sorted({code for own in found if Level(place) in own for code in own[Level(place)].index.unique(place)})


def keys(figures: pd.Series, level: Level) -> list[str]:
    return [*PLACES[level.place], *level.detail, *["scenario"] * ("scenario" in figures.index.names), "year"]


def sum_to(figures: pd.Series, level: Level) -> pd.Series:
    sums = figures.groupby(level=keys(figures, level)).sum()
    return sums[sums.index.get_level_values("zone") != ""] if level.place == "zone" else sums


def _located(rows: pd.DataFrame, place: str, tables: Tables) -> pd.DataFrame:
    zones = tables.get("town_zones", pd.DataFrame(columns=["geoid", "zone"], dtype="str"))
    geoid = rows["zone"].map(zones.groupby("zone")["geoid"].first()) if place == "zone" else rows["geoid"]
    if place in ("part", "town"):
        rows = rows.assign(town=geoid, zone=geoid.map(zones.set_index("geoid")["zone"]).astype("str").fillna(""))
    return rows.assign(state=geoid.str[:2], county=geoid.str[:5], place=geoid)


def _own_levels(rows: pd.DataFrame, place: str, column: str) -> Measure:
    level = Level(place, tuple(name for name in _DETAILS if name in rows))
    figures = rows.set_index([*PLACES[place], *level.detail, *["scenario"] * ("scenario" in rows), "year"])[column]
    if "sector" not in rows:
        return {level: figures} | (
            {Level(place, ("sex",)): sum_to(figures, Level(place, ("sex",)))} if level.detail else {}
        )
    by_sector = figures[(rows["sector"] != ALL_SECTORS).to_numpy()]
    return {Level(place): sum_to(figures, Level(place))} | ({level: by_sector} if len(by_sector) else {})


def _residents(tables: Tables, people: Measure) -> Measure:
    """TAZs may cover only part of a town, so a town's split is its own, and not the sum of theirs."""
    if not len(tables.get("taz_population", ())):
        return {}

    def split(rows: pd.DataFrame, place: str) -> pd.Series:
        wide = _located(rows, place, tables).set_index([*PLACES[place], "year"])[list(RESIDENCES)]
        return wide.rename_axis(columns="residence").stack().swaplevel().sort_index()

    parts = split(tables["taz_population"], "part")
    found = {Level("part", RESIDENCE): parts, Level("taz", RESIDENCE): sum_to(parts, Level("taz", RESIDENCE))}
    if Level("town") in people and "household_population" in tables.get("town_households", ()):
        towns = tables["town_households"].merge(tables["town_totals"], on=["geoid", "year"])
        towns["group_quarters"] = towns["population"] - towns["household_population"]
        if len(towns) and (towns["group_quarters"] > -1e-6).all():
            found[Level("town", RESIDENCE)] = whole = split(towns, "town").clip(lower=0)
            sums = {level: sum_to(whole, level) for level in (Level("zone", RESIDENCE), Level("county", RESIDENCE))}
            found |= {level: figures for level, figures in sums.items() if len(figures)}
    return found


def _people_of_tazs(towns: pd.Series, households: Measure) -> Measure:
    """A town's people, group quarters included, go by its TAZs' households."""
    if Level("part") not in households:
        return {}
    parts = households[Level("part")]
    town = parts.groupby(level=towns.index.names)
    share = (parts / town.transform("sum")).fillna(1 / town.transform("size"))
    return {Level("part"): (share * towns.reindex(parts.index.droplevel("taz")).to_numpy()).dropna()}


class Names:
    def __init__(self, tables: Tables, states: int) -> None:
        self._states = states
        self._known = dict(STATE_NAMES)
        for name in ("county_totals", "town_totals", "place_totals"):
            if name in tables:
                rows = tables[name].drop_duplicates("geoid")
                # Earlier versions let control characters into names.
                self._known |= {
                    code: printable(text)
                    for code, text in zip(rows["geoid"], rows["name"], strict=True)
                    if text != code
                }

    def __call__(self, code: str) -> str:
        name = self._known.get(code) or f"{ {2: 'State', 5: 'County', 7: 'Place', 10: 'Town'}[len(code)] } {code}"
        postal = STATE_POSTAL.get(code[:2]) if len(code) == 5 and self._states > 1 else None
        return f"{name}, {postal}" if postal else name


def place_names(tables: Tables, found: Mapping[str, Measure]) -> Names:
    return Names(tables, len(codes_of(found.values(), "state")))
