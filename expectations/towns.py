"""No town or zone is missing, and each level adds to the one above."""

import pandas as pd

from countycast.towns.places import in_places
from expectations.checking.places import GIVEN_REMEDY, PLACE_YEAR, compared_by, county_of, places, within, yearly_growth
from expectations.checking.suite import Advice, Evidence, Scope, Validation, adds_up, at_most, complete, holds, suite

_FEW_PEOPLE = 100


def under_counties(zones: pd.DataFrame, town_zones: pd.DataFrame) -> pd.DataFrame:
    return zones.merge(county_of(town_zones).drop_duplicates(), how="left")


def towns_add_to_zones(
    towns: pd.DataFrame, zones: pd.DataFrame, town_zones: pd.DataFrame, value: str, slack: float
) -> Validation:
    by = [name for name in ("zone", "year", "sector") if name in zones]
    covered = town_zones[town_zones["geoid"].str[:5].isin(towns["geoid"].str[:5])]
    return adds_up(
        "towns add to zones", towns.merge(town_zones), zones[zones["zone"].isin(covered["zone"])], by, value, slack
    )


def zones_add_to_counties(
    zones: pd.DataFrame, counties: pd.DataFrame, town_zones: pd.DataFrame, value: str, slack: float
) -> Validation:
    parts, by = under_counties(zones, town_zones), compared_by(counties)
    return adds_up("zones add to counties", parts, counties[counties["geoid"].isin(parts["geoid"])], by, value, slack)


def town_slack(scope: Scope, towns: str, town_zones: pd.DataFrame) -> float:
    """A zone that is the sum of given towns carries all of their rounding."""
    return scope.slack(towns) * town_zones["zone"].value_counts().max()


def sibling_zones(zones: pd.DataFrame, town_zones: pd.DataFrame) -> pd.DataFrame:
    """All the zones of the counties that the table has."""
    return town_zones.loc[town_zones["geoid"].str[:5].isin(under_counties(zones, town_zones)["geoid"]), ["zone"]]


@suite("complete")
def zones_are_complete(zone_totals: pd.DataFrame, town_zones: pd.DataFrame, scope: Scope) -> Validation:
    """Every zone has every year."""
    return complete("every zone and year", zone_totals, sibling_zones(zone_totals, town_zones), {"year": scope.years})


@suite("complete")
def towns_are_complete(
    town_totals: pd.DataFrame,
    scope: Scope,
    town_population: pd.DataFrame | None = None,
    county_totals: pd.DataFrame | None = None,
) -> Validation:
    """Every town of a projected county has every year."""
    towns = town_totals
    if town_population is not None and "town_totals" not in scope.given:
        years = town_population["year"]
        towns = town_population[years == years[years <= scope.years[0]].max()]
    if county_totals is not None:
        towns = towns[towns["geoid"].str[:5].isin(county_totals["geoid"])]
    return complete("every town and year", town_totals, places(towns), {"year": scope.years})


@suite()
def towns_add_to_counties(town_totals: pd.DataFrame, county_totals: pd.DataFrame, scope: Scope) -> Validation:
    """Each county's towns add to it in every year."""
    counties, slack = within(county_totals, town_totals), scope.slack("town_totals", "zone_totals")
    return adds_up("towns add to counties", county_of(town_totals), counties, PLACE_YEAR, "population", slack)


@suite("zones_add_to_counties")
def zone_people_add_up(
    zone_totals: pd.DataFrame, county_totals: pd.DataFrame, town_zones: pd.DataFrame, scope: Scope
) -> Validation:
    """Each county's zones add to it in every year."""
    slack = scope.slack("zone_totals") + town_slack(scope, "town_totals", town_zones)
    return zones_add_to_counties(zone_totals, county_totals, town_zones, "population", slack)


@suite("towns_add_to_zones")
def town_people_add_to_zones(
    town_totals: pd.DataFrame, zone_totals: pd.DataFrame, town_zones: pd.DataFrame, scope: Scope
) -> Validation:
    """Each zone's towns add to it in every year."""
    return towns_add_to_zones(
        town_totals, zone_totals, town_zones, "population", scope.slack("town_totals", "zone_totals")
    )


def _remedy(scope: Scope, trend: str) -> str:
    if "town_totals" in scope.given:
        return GIVEN_REMEDY
    if scope.towns is None or scope.towns.method == "damped-share":
        return "Compare each with its past and its county. Where you know better, give town_limits."
    carried = f"{scope.towns.method} carries {trend} on without limit."
    return f'{carried} Set method = "damped-share", or give town_limits.'


@suite("plausible_growth", "warning")
def town_growth(town_totals: pd.DataFrame, scope: Scope) -> Validation:
    """A town of 1,000 or more grows or shrinks by at most 6% a year."""
    return yearly_growth(town_totals, 6, _remedy(scope, "a past trend"))


@suite("complete")
def places_are_complete(place_totals: pd.DataFrame, town_parts: pd.DataFrame, scope: Scope) -> Validation:
    """Every place with a part in a projected town has every year."""
    codes = in_places(town_parts)[["place"]].rename(columns={"place": "geoid"})
    return complete("every place and year", place_totals, codes, {"year": scope.years})


@suite()
def parts_add_to_places(place_totals: pd.DataFrame, town_parts: pd.DataFrame, scope: Scope) -> Validation:
    """Each place is the sum of its parts in towns, in every year."""
    parts = in_places(town_parts[town_parts["year"].isin(scope.years)])
    return adds_up("parts add to places", parts.assign(geoid=parts["place"]), place_totals, PLACE_YEAR, "population")


@suite()
def parts_add_to_towns(
    town_totals: pd.DataFrame, town_parts: pd.DataFrame, place_totals: pd.DataFrame, scope: Scope
) -> Validation:
    """Each town is the sum of its places' parts and the rest of it, in every year."""
    return adds_up(
        "parts add to towns", town_parts[town_parts["year"].isin(scope.years)], town_totals, PLACE_YEAR, "population"
    )


@suite("interval_holds_projection")
def small_area_intervals_hold(
    town_totals: pd.DataFrame, place_totals: pd.DataFrame, unreviewed_towns: pd.DataFrame
) -> Validation:
    """low <= population <= high, for every town and place that has an interval."""
    frame = pd.concat([town_totals, place_totals])
    low, high = (frame.get(end, frame["population"]) for end in ("low", "high"))
    frame = frame.assign(
        low=low, high=high, inside=at_most(low, frame["population"]) & at_most(frame["population"], high)
    )
    return Validation(
        frame, PLACE_YEAR, [holds("the interval holds the projection", "inside", ["low", "population", "high"])]
    )


@suite()
def limits_hold(
    town_totals: pd.DataFrame, place_totals: pd.DataFrame, town_limits: pd.DataFrame, scope: Scope
) -> Validation:
    """In each year that `town_limits` names, and after a build-out, the town or place is within its limits."""
    limits = town_limits.rename(columns={"low": "floor", "high": "ceiling"}).sort_values("year")
    rows = pd.concat([town_totals, place_totals])[[*PLACE_YEAR, "population"]].merge(
        limits[["geoid"]].drop_duplicates()
    )
    frame = rows[rows["year"] > scope.years[0]].merge(limits, how="left")
    last = limits.drop_duplicates("geoid", keep="last").set_index("geoid").reindex(frame["geoid"]).set_axis(frame.index)
    frame["ceiling"] = frame["ceiling"].fillna(
        last["ceiling"].where(last["floor"].isna() & (frame["year"] > last["year"]))
    )
    people = frame["population"]
    frame["within"] = at_most(frame["floor"].fillna(0), people, 1e-4) & at_most(
        people, frame["ceiling"].fillna(people), 1e-4
    )
    return Validation(frame, PLACE_YEAR, [holds("within town_limits", "within", ["floor", "population", "ceiling"])])


@suite(severity="warning")
def plausible_town_size(town_totals: pd.DataFrame, scope: Scope) -> Validation:
    """No town of 100 or more is emptied, halved or tripled by the last year."""
    first, last = (town_totals[town_totals["year"] == year] for year in town_totals["year"].agg(["min", "max"]))
    frame = first[["geoid", "name"]].assign(start=first["population"].round())
    frame = frame.merge(last[["geoid"]].assign(end=last["population"].round())).sort_values(
        "start", ascending=False, kind="stable"
    )
    small, emptied = frame["start"] < _FEW_PEOPLE, frame["end"] < 1
    frame = frame.assign(
        change=(frame["end"] - frame["start"]).abs(),
        lived_in=small | ~emptied,
        keeps_half=small | emptied | (frame["end"] >= frame["start"] / 2),
        under_triple=small | (frame["end"] <= 3 * frame["start"]),
    )
    rules = []
    for column, text, problem, trend in (
        ("lived_in", "no town to be emptied", "{are} emptied", "a falling share"),
        ("keeps_half", "no town to halve", "lose{s} over half {their} people", "a falling share"),
        ("under_triple", "no town to triple", "more than triple{s}", "a rising share"),
    ):
        figures = "{start:,.0f} to {end:,.0f}"
        advice = Advice(f"{problem} by {last['year'].max()}", figures, _remedy(scope, trend), ["change"])
        rules.append(holds(text, column, ["start", "end"]).advising(advice))
    return Validation(frame, ["name", "geoid"], rules)


EVIDENCE: Evidence = {
    "town_parts": lambda rows: rows,
    "town_limits": lambda rows: rows,
    "unreviewed_towns": lambda rows: rows[:0],  # only that the project has it
    "town_population": lambda rows: rows[["geoid", "year"]],
    "town_zones": lambda rows: rows,
}
