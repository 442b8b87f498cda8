"""The Forest Service's 2010 RPA extension (Zarnoch and others, SRS-128): counties under national scenarios."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from itertools import product
from typing import NamedTuple

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from countycast.core.allocator import Family, Values, Weights, allocate
from countycast.core.curves import monotone_curve
from countycast.core.declaration import STEP
from countycast.core.errors import InputError, some
from countycast.core.geography import NATION
from countycast.core.ledger import Kind, Ledger
from countycast.scenarios.tables import GROUPS

_FAR = 0.05


class Group(NamedTuple):
    density: float  # the least percentile of density; the group before it in its direction sets the most
    growth: float  # the least percentile of growth per square mile, or for a decreasing group the most
    factor: float


PAPER_GROUPS = {
    "hi": Group(95, 95, 0.85),
    "mi": Group(90, 90, 0.90),
    "li": Group(85, 85, 0.94),
    "hd": Group(90, 10, 0.94),
    "md": Group(80, 20, 0.96),
    "ld": Group(70, 30, 0.98),
}
INCREASING, DECREASING = ("hi", "mi", "li"), ("hd", "md", "ld")


@dataclass(frozen=True)
class Rules:
    extend_from: int
    groups: Mapping[str, Group]
    dampened: bool = True
    additive: bool = True


class Extension(NamedTuple):
    population: pd.DataFrame  # the reference scenario: a row per county, a column per year
    factors: pd.DataFrame


def trend_start(years: Sequence[int], year: int) -> int:
    """The year from which the growth up to `year` is measured: a step before, or the nearest there is to that."""
    return max((earlier for earlier in years if earlier <= year - STEP), default=years[0])


def dampening_groups(density: Values, growth: Values, groups: Mapping[str, Group]) -> dict[str, NDArray[np.bool_]]:
    """Who is in each group, by percentile of density and of growth per square mile. Ties share their mean rank."""
    dense, growing = (pd.Series(values).rank().to_numpy() * 100 / len(values) for values in (density, growth))
    members = {}
    for direction in (INCREASING, DECREASING):
        ceiling = np.inf
        for name in direction:
            group = groups[name]
            fast = growing >= group.growth if direction is INCREASING else growing <= group.growth
            members[name] = fast & (dense >= group.density) & (dense < ceiling)
            ceiling = group.density
    return members


def _land(land_area: pd.DataFrame, people: pd.Series, ledger: Ledger) -> Values:
    """Square miles. A county that the file lacks, as when its lines were redrawn, is as dense as its state."""
    known = land_area.set_index("geoid")["square_miles"][lambda miles: miles > 0]
    miles, state = known.reindex(people.index), people.index.str[:2]
    state_miles = known.groupby(known.index.str[:2]).sum().reindex(state).to_numpy()
    if len(landless := people.index[np.isnan(state_miles)]):
        raise InputError(
            f"land_area has nothing for county {some(landless)} or its state. Give the Gazetteer of every county, "
            "or remove land_area and set dampening = false under [scenarios]."
        )
    heads = people.clip(lower=1)
    implied = heads / heads.groupby(state).transform("sum") * state_miles
    ledger.record(Kind.STATE_DENSITY, people.index[miles.isna()], after=implied[miles.isna()])
    return miles.fillna(implied).to_numpy()


def _by_shares(county_totals: pd.DataFrame, nation: pd.Series, last: int, ledger: Ledger) -> pd.DataFrame:
    """Equations 1 and 2: each county's share of the reference series, times the national total."""
    series = county_totals[county_totals["year"].isin(nation.index[nation.index <= last])].pivot(
        index="geoid", columns="year", values="population"
    )
    for year, before in series.sum().items():
        if before <= 0:
            raise InputError(f"county_totals has nobody in {year}, so it gives no shares. Correct that year.")
        if not np.isclose(before, nation[year], rtol=1e-12):
            kind = Kind.FAR_FROM_NATION if abs(before / nation[year] - 1) > _FAR else Kind.SCALED_TO_NATION
            ledger.record(kind, NATION, str(year), before, nation[year])
    return series * (nation[series.columns] / series.sum())


def _additivity_factor(change: Values, trend: Values, ended: Values) -> float:
    """A, read back from the counties that were not held at 0."""
    moving = trend != 0
    if (free := moving & (ended > 0)).any():
        return float((change - trend)[free].sum() / np.abs(trend[free]).sum())
    return float(((change - trend)[moving] / np.abs(trend[moving])).min()) if moving.any() else 0.0


def extend(
    county_totals: pd.DataFrame, nation: pd.Series, land_area: pd.DataFrame | None, rules: Rules, ledger: Ledger
) -> Extension:
    """The reference scenario, whose totals by year are `nation`: shares, then equations 14a to 14d."""
    series = _by_shares(county_totals, nation, rules.extend_from, ledger)
    published, end = nation.index, nation.index[-1]
    later = list(range(rules.extend_from + STEP, end + STEP, STEP))
    years = [*series.columns, *later]
    if later and later[-1] > end:  # the nation's last years are carried on to make a whole step
        start = later[-1] - STEP
        nation = pd.concat(
            [nation, pd.Series({later[-1]: nation[start] + (nation[end] - nation[start]) * STEP / (end - start)})]
        )
    ledger.describe("Under each scenario, counties are scaled to its national total.")
    if later:
        left_out = [name for name, on in (("dampening", rules.dampened), ("additivity", rules.additive)) if not on]
        ledger.describe(
            f"After {rules.extend_from}, their trends are extended by the Forest Service's 2010 method"
            + (f", without {' or '.join(left_out)}." if left_out else ".")
        )
    miles = None
    if rules.dampened and later:
        assert land_area is not None
        miles = _land(land_area, series[rules.extend_from], ledger)
    family = Family(ledger, NATION, "county", list(series.index))
    factors = []
    for year in later:
        last, first = year - STEP, trend_start(years, year - STEP)
        people = series[last].to_numpy()
        growth = (people - series[first].to_numpy()) * STEP / (last - first)
        growth[np.abs(growth) <= 1e-10 * people] = 0  # or rounding error would steer a nation in which nothing grew
        members = {} if miles is None else dampening_groups(people / miles, growth / miles, rules.groups)
        trend = growth.copy()
        for name, inside in members.items():
            trend[inside] *= rules.groups[name].factor

        if rules.additive:
            preferences = [Weights("trend", trend, trend=True, additive=True), Weights("population", people)]
            ended = allocate(people, nation[year], preferences, family.at(year))
            additivity = _additivity_factor(ended - people, trend, ended)
        else:
            ended, additivity = np.maximum(people + trend, 0), 0.0
            family.at(year).record_children(Kind.FLOORED, people + trend < 0, people + trend, ended)
        series[year] = ended
        factors.append([year, additivity, *(members[name].sum() if members else 0 for name in GROUPS)])
    if len(between := published.difference(series.columns)):
        knots = [trend_start(years, rules.extend_from), rules.extend_from, *later]
        curves = pd.DataFrame(monotone_curve(knots, series[knots], axis=1)(between), series.index, between).clip(0)
        series = series.join(curves * (nation[between] / curves.sum()) if rules.additive else curves)
    whole_steps = pd.DataFrame(factors, columns=["year", "additivity", *GROUPS])
    return Extension(series[published], whole_steps[whole_steps["year"] <= end])


def reference_totals(national_scenarios: pd.DataFrame) -> pd.Series:
    return national_scenarios[national_scenarios["source"] == "reference"].set_index("year")["population"].sort_index()


def county_scenarios(reference: pd.DataFrame, national_scenarios: pd.DataFrame) -> pd.DataFrame:
    """Equations 15 to 17: every scenario keeps the reference scenario's shares, so a county's curves cannot cross."""
    nation = reference_totals(national_scenarios)
    counties = reference.stack().rename("reference").reset_index()
    ratios = national_scenarios.assign(ratio=lambda rows: rows["population"] / rows["year"].map(nation))
    rows = counties.merge(ratios[["scenario", "year", "ratio"]], on="year")
    return rows.assign(population=rows["reference"] * rows["ratio"])


def compare_adjustments(
    county_totals: pd.DataFrame, nation: pd.Series, land_area: pd.DataFrame | None, rules: Rules
) -> pd.DataFrame:
    """The paper's Table 2. Without land areas there is no dampened half."""
    parts = []
    for dampened, additive in product([False] if land_area is None else [False, True], [False, True]):
        found = extend(county_totals, nation, land_area, replace(rules, dampened=dampened, additive=additive), Ledger())
        factor = found.factors.set_index("year")["additivity"].astype(float) if additive else np.nan
        part = pd.DataFrame({"population": found.population.sum(), "national": nation, "additivity": factor})
        parts.append(part.rename_axis("year").reset_index().assign(dampened=dampened, additive=additive))
    return pd.concat(parts)
