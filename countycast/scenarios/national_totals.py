"""Each scenario's national total: given, or derived by keeping an older series' ratios."""

from collections.abc import Sequence

import numpy as np
import pandas as pd

from countycast.core.allocator import Values
from countycast.core.coverage import WIDEST_GAP, require_same_place
from countycast.core.errors import InputError, some, suggest
from countycast.core.geography import NATION
from countycast.core.ledger import Kind, Ledger


def national_scenarios(
    scenarios: pd.DataFrame,
    original_scenarios: pd.DataFrame | None,
    reference: str | None,
    original_reference: str | None,
    years: Sequence[int],
    ledger: Ledger,
) -> pd.DataFrame:
    given = {name: _in_years(rows, "scenarios", years, ledger) for name, rows in scenarios.groupby("scenario")}
    reference = _choose(reference, list(given), "reference", "scenarios")
    series = {name: (totals, "reference" if name == reference else "given") for name, totals in given.items()}
    if original_scenarios is not None:
        older = {
            name: _in_years(rows, "original_scenarios", years, ledger)
            for name, rows in original_scenarios.groupby("scenario")
        }
        standard = original_reference or (reference if reference in older else None)
        standard = _choose(standard, list(older), "original_reference", "original_scenarios")
        for name, totals in older.items():
            if name not in series:
                ratio = totals / older[standard]
                series[name] = given[reference] * ratio / ratio[0], "derived"
            elif name != standard:
                ledger.record(Kind.SCENARIO_NOT_DERIVED, NATION, name)
    return pd.concat(
        pd.DataFrame({"scenario": name, "year": years, "population": totals, "source": source})
        for name, (totals, source) in series.items()
    )


def _choose(name: str | None, names: list[str], key: str, role: str) -> str:
    if name is None and len(names) > 1:
        raise InputError(f"{role} has several series: {some(names, 10)}. Name one as {key} under [scenarios].")
    if name is not None and name not in names:
        raise InputError(f'{role} has no series "{name}", which [scenarios] gives as {key}. {suggest(name, names)}')
    return name or names[0]


def _in_years(rows: pd.DataFrame, role: str, years: Sequence[int], ledger: Ledger) -> Values:
    rows = rows.sort_values("year")
    name, have = rows["scenario"].iloc[0], rows["year"].to_numpy()
    if outside := [year for year in years if not have[0] <= year <= have[-1]]:
        raise InputError(
            f'{role}: "{name}" runs from {have[0]} to {have[-1]}, so it lacks {some(outside)}. '
            "Give a longer series, or change base_year or the end_year of [scenarios]."
        )
    if len(empty := rows[(rows["population"] <= 0) & rows["year"].between(years[0], years[-1])]):
        raise InputError(f'{role}: "{name}" has nobody in {empty["year"].iloc[0]}. Give the total, or remove the row.')
    totals = np.interp(years, have, rows["population"])
    for year, total in zip(years, totals, strict=True):
        if year not in have:
            ledger.record(Kind.NATION_INTERPOLATED, NATION, f"{name}, {year}", after=total)
    return totals


def require_same_places(county_totals: pd.DataFrame, nation: pd.DataFrame, ledger: Ledger) -> None:
    base_year = county_totals["year"].min()
    base = county_totals[county_totals["year"] == base_year]
    for row in nation[nation["year"] == base_year].sort_values("source", ascending=False).itertuples():
        if row.source == "reference":
            require_same_place(base, row.population, f'scenarios: "{row.scenario}"', ledger)
        elif abs(row.population / base["population"].sum() - 1) > WIDEST_GAP:
            require_same_place(base, row.population, f'scenarios: "{row.scenario}"', Ledger())


def rebased(nation: pd.DataFrame, county_totals: pd.DataFrame, ledger: Ledger) -> pd.DataFrame:
    """Each series as growth from the counties' base-year sum, so that every scenario starts from the same people."""
    base_year = county_totals["year"].min()
    observed = county_totals.loc[county_totals["year"] == base_year, "population"].sum()
    written = nation[nation["year"] == base_year].set_index("scenario")["population"]
    moved = written[~np.isclose(written, observed, rtol=1e-12)]
    ledger.record(Kind.REBASED, NATION, moved.index, moved, observed)
    ledger.describe(f"Each national series is applied as growth from the counties' population in {base_year}.")
    return nation.assign(population=nation["population"] / nation["scenario"].map(written) * observed)
