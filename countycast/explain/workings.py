"""The arithmetic from a base to a figure, as lines of text."""

from collections.abc import Iterator, Mapping, Sequence

import numpy as np
import pandas as pd

from countycast.explain.figures import Figure, Share
from countycast.explain.places import Directory, Place
from countycast.explain.record import Record

_KINDS = {"international": "international", "retiree": "domestic, 65 and over", "economic": "domestic, under 65"}
_TRENDS = {
    "last_year": "in the latest year",
    "last_three_years": "in the latest three",
    "long_run": "in the long run",
    "natural_increase": "from its age structure",
}


def column(terms: Sequence[tuple[str, float]], label: str, total: float) -> Iterator[str]:
    """A sum in whole numbers. What rounding leaves over has its own line, so that the column adds up."""
    rounded = [(name, round(value)) for name, value in terms]
    if left := round(total) - sum(value for _, value in rounded):
        rounded.append(("Rounding" if abs(left) <= len(terms) else "Not accounted for", left))
    width = max(44, *(len(name) for name, _ in rounded))
    for n, (name, value) in enumerate(rounded):
        yield f"  {' ' if n == 0 else '-' if value < 0 else '+'} {name:<{width}}{abs(value):>13,}"
    yield f"  = {label:<{width}}{round(total):>13,}"


def _of(record: Record, table: str, place: Place) -> pd.DataFrame:
    rows = record.table(table)
    return pd.DataFrame() if rows is None else rows[rows["geoid"].str.startswith(place.code)]


def components(record: Record, own: Figure, year: int) -> Iterator[str]:
    """Of a county, or of a state's counties together."""
    flows, totals = _of(record, "county_components", own.place), own.by_year
    if flows.empty:
        return
    base, flows = totals.index[0], flows[flows["year"] <= year]
    terms, reached = [(f"Base, {base}", totals[base])], base
    if len(flows):
        reached, summed = flows["year"].max(), flows.sum(numeric_only=True)
        terms += [(f"Births, {base} to {reached}", summed["births"]), ("Deaths", -summed["deaths"])]
        if len(kinds := _of(record, "county_migration", own.place)):
            kinds = kinds[kinds["year"] <= year]
            terms += [(f"Net migration: {words}", kinds[kind].sum()) for kind, words in _KINDS.items()]
        else:
            terms.append(("Net migration", summed["in_migrants"] - summed["out_migrants"]))
        if round(summed["other"]):
            terms.append(("College turnover, and scaling to given totals", summed["other"]))
    if reached < year:
        start = flows["population"][flows["year"] == reached].sum() if len(flows) else totals[base]
        terms.append((f"Part of the next step, {reached} to {year}", totals[year] - start))
    yield from column(terms, f"Population, {year}", totals[year])


def trend(record: Record, county: Place) -> Iterator[str]:
    for _, row in record.rows("county_trends", geoid=county.code).iterrows():
        past = ", ".join(f"{np.expm1(row[name]):+.2%} {words}" for name, words in _TRENDS.items() if name in row)
        yield f"Trend: {np.expm1(row['trend']):+.2%} a year before it fades. It rests on yearly growth of {past}."


def _percent(part: float, whole: float) -> str:
    return f"{part / whole:.3%}" if whole else "none"


def of_parents(directory: Directory, own: Figure, shares: Sequence[Share], year: int) -> Iterator[str]:
    """The change, split into what a constant share of each parent would bring, and the rest."""
    totals = own.by_year
    base, carried = totals.index[0], 0.0
    if not shares or not all({base, year} <= set(share.whole.index) & set(share.part.index) for share in shares):
        return
    for parent, part, whole in shares:
        carried += part[base] * (whole[year] / whole[base] - 1) if whole[base] else 0
        held = (f"{_percent(part[when], whole[when])} of {whole[when]:,.0f} in {when}" for when in sorted({base, year}))
        yield f"Share of {directory.name(parent)}: {', and '.join(held)}."
    if year > base:
        parents = directory.name(shares[0].parent) if len(shares) == 1 else "its towns"
        terms = [
            (f"Base, {base}", totals[base]),
            (f"Change at a constant share of {parents}", carried),
            ("Change in its share", totals[year] - totals[base] - carried),
        ]
        yield from column(terms, f"{own.measure.capitalize()}, {year}", totals[year])


def of_parts(parts: Mapping[str, float], own: Figure, year: int) -> Iterator[str]:
    if len(parts) > 1:
        yield from column(list(parts.items()), f"{own.measure.capitalize()}, {year}", own.by_year[year])


def by_size(own: Figure, year: int) -> Iterator[str]:
    for row in own.rows[own.rows["year"].isin([own.rows["year"].min(), year])].itertuples():
        if row.households > 0 and pd.notna(row.household_population):
            size = row.household_population / row.households
            digits = max(3, len(f"{row.households:.0f}"))  # enough for the division to be redone by hand
            yield (
                f"{row.year}: {row.household_population:,.0f} people in households / {size:.{digits}f} in each "
                f"= {row.households:,.0f} households."
            )
