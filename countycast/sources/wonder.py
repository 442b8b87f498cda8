"""CDC WONDER exports of births and deaths."""

import re
from dataclasses import replace
from functools import partial
from itertools import pairwise

import numpy as np
import pandas as pd

from countycast.core.declaration import OLDEST, SEX, STEP, YEAR, Table
from countycast.core.errors import InputError
from countycast.core.ledger import Kind
from countycast.core.totals import sum_rows
from countycast.files.age_spans import SPAN
from countycast.files.cells import BARE, WITHHELD, Cells, clean
from countycast.files.layout import Layout, Source
from countycast.files.opener import Row
from countycast.rates.roles import DEATHS
from countycast.sources.wonder_footer import Footer, dimension

_PERIOD = ["geoid", "year", "years"]
_NO_GROUPING = re.compile(r"|notes|unnamed.*|index|.*(population|rate).*")
_USE_WHOLE = "It was cut off or edited. Export it again."


def wonder_layout(table: Table) -> Layout:
    def recognises(header: list[str]) -> bool:
        return table.name in header and any(f"{label}_code" in header for label in header) and "geoid" not in header

    return Layout(f"a CDC WONDER export of {table.name}", recognises, partial(_read, table))


def _split(source: Source, wanted: list[str]) -> tuple[Cells, Footer]:
    """The data rows without subtotals, and the footer."""
    rows = list(source.rows())
    end = next((n for n, (_, cells) in enumerate(rows) if "---" in map(str.strip, cells)), len(rows))
    notes = [(line, clean((source.delimiter or " ").join(filter(None, cells)))) for line, cells in rows[end:]]
    data: list[Row] = rows[:end]
    if "notes" not in source.header and source.header[0] and all(clean(cells[0]) in ("", "Total") for _, cells in data):
        source = replace(source, header=["notes", *source.header])  # the first header cell was deleted
    details = [(line, cells) for line, cells in data if "Total" not in cells]
    return source.load(wanted, details), Footer.parse(source.name, notes)


def _kind(file: str, label: str) -> str:
    if (kind := dimension(label)) is None:
        raise InputError(
            f'{file}: this export is grouped by "{label}", which hides small cells and may leave '
            "people out. Export it again grouped only by place of residence, year, sex and age."
        )
    return kind


def _grouping(source: Source, events: str) -> dict[str, str]:
    """Each grouping's label. WONDER puts them before the counts, each with a Code twin that users may delete."""
    header, columns = source.header, {}
    for n, name in enumerate(header):
        label = name.removesuffix("_code")
        leads = n < header.index(events) and not _NO_GROUPING.fullmatch(name)
        if leads or dimension(label) or (label != name and label in header):
            columns[_kind(source.name, label)] = label
    if "county" in columns:
        columns.pop("state", None)
    for kind, label in columns.items():
        if (needed := f"{label}_code" if kind in ("county", "state") else label) not in header:
            raise InputError(f'{source.name}: it is grouped by {kind}, but lacks the column "{needed}". {_USE_WHOLE}')
    return columns


def _require_groups(columns: dict[str, str], footer: Footer) -> None:
    """Without its column, a row of one year, sex, age or place would pass for all that the query selected."""
    for label in footer.groups():
        kind = _kind(footer.file, label)
        selected = footer.limit(kind)
        only_one = selected is not None and not re.search(r";|,\s*\d", selected.value)
        if not (kind in columns or only_one or (kind == "state" and "county" in columns)):
            raise InputError(f'{footer.file}: its footer says "Group By" {label}, but no column has that. {_USE_WHOLE}')


def _read(table: Table, source: Source) -> pd.DataFrame:
    events = table.name
    columns = _grouping(source, events)
    denominator = "population" if table is DEATHS else "female_population"
    labels = [f"{label}{code}" for label in columns.values() for code in ("", "_code")]
    cells, footer = _split(source, [*labels, events, denominator])
    footer.require_everyone(events)
    _require_groups(columns, footer)
    if not footer.settings:
        source.ledger.record(Kind.NO_FOOTER, cell=source.name)

    cells.key = {"geoid": _places(cells, columns, footer)} | _years(cells, columns, footer)
    if "sex" in columns:
        cells.key["sex"] = cells.parse(replace(SEX, name=columns["sex"]))
    counts = cells.count(events, WITHHELD)
    if "age" in columns:
        cells.key["age"] = cells.text(columns["age"])
        unstated = cells.key["age"].str.contains("not stated|unknown", case=False)
        lost = counts[unstated].groupby(cells.key["geoid"][unstated]).sum()
        lost = lost[(lost > 0) & (lost.index.str[:2].isin(source.states) if source.states else True)]
        source.ledger.record(Kind.AGE_NOT_STATED, lost.index, source.name, lost, 0)
        cells, counts = cells.where(~unstated), counts[~unstated]

    frame = pd.DataFrame({"sex": footer.sex() if table is DEATHS else None} | cells.key | _ages(cells, columns, footer))
    frame[events] = counts
    frame["withheld"] = (cells.text(events).str.lower() == "suppressed").astype("int64")
    frame["population"] = cells.count(denominator, WITHHELD) if denominator in cells else np.nan

    if len(frame) and not (footer.shows("Zero") and footer.shows("Suppressed")):
        frame = _add_hidden_rows(frame, table, footer)
    if table is not DEATHS and "sex" in columns:  # the baby's sex
        frame = frame.drop(columns="population").reset_index(names="line")
        frame = sum_rows(frame, _PERIOD + SPAN, table, {"line": "min"}).set_index("line")
    return frame.drop(columns="age", errors="ignore")


def _places(cells: Cells, columns: dict[str, str], footer: Footer) -> pd.Series:
    if "county" in columns:
        return cells.code(f"{columns['county']}_code", 5)
    selected, setting = footer.places(), footer.limit("state", "county")
    if "state" in columns and all(len(code) == 2 for code in selected):
        return cells.code(f"{columns['state']}_code", 2)
    if setting and len(selected) != 1:
        footer.refuse(setting, "Its rows add up several places. Export it again grouped by county.")
    if not footer.settings:
        raise InputError(f"{footer.file}: neither a column nor a footer names the place. {_USE_WHOLE}")
    return pd.Series(selected[0], cells.frame.index, "str")


def _years(cells: Cells, columns: dict[str, str], footer: Footer) -> dict[str, pd.Series]:
    if "year" in columns:
        whole = ~cells.text(columns["year"]).str.contains("partial")
        cells.require(whole, columns["year"], "is not a whole year. Export it again without that year.")
        code = f"{columns['year']}_code"
        year, years = cells.parse(replace(YEAR, name=code if code in cells else columns["year"])).astype("int64"), 1
    elif pooled := footer.pooled_years():
        year, years = pooled
    else:
        raise InputError(f"{footer.file}: neither a column nor a footer gives the years. {_USE_WHOLE}")
    return {"year": pd.Series(year, cells.frame.index), "years": pd.Series(years, cells.frame.index)}


def _ages(cells: Cells, columns: dict[str, str], footer: Footer) -> dict[str, object]:
    selected, setting = footer.ages(), footer.limit("age")
    if "age" in columns:
        # Labels, because the code 1 means "under 1" in some exports and "1" in others.
        low, high = cells.ages(columns["age"])
        high = high.mask(high == BARE, low)
        spans = set(zip(low, high, strict=True))
    else:
        low, high = (min(selected), max(selected)) if selected else (0, OLDEST)
        spans = {(low, high)}
    if setting and not all(set(range(first, last + 1)) <= (selected or set()) for first, last in spans):
        footer.refuse(setting, "That leaves ages out of its rows. Export it again grouped by the same age groups.")
    return {"age_from": low, "age_to": high}


def _add_hidden_rows(frame: pd.DataFrame, table: Table, footer: Footer) -> pd.DataFrame:
    """WONDER leaves out rows of 0 to 9 unless asked. They are zeros only if suppressed rows are shown."""
    spans = sorted(set(zip(frame["age_from"], frame["age_to"], strict=True)))
    if table is DEATHS and footer.limit("age") is None:
        for (_, end), (start, _) in pairwise(spans.copy()):
            edges = sorted({end + 1, start} | {age for age in range(end + 1, start) if age % STEP == 0})
            spans += [(low, high - 1) for low, high in pairwise(edges) if end + 1 < start]
    grid = frame[_PERIOD].drop_duplicates()
    for other in (frame[["sex"]].drop_duplicates(), pd.DataFrame(spans, columns=SPAN)):
        grid = grid.merge(other, how="cross")
    key = list(grid.columns)
    hidden = grid.merge(frame[key].drop_duplicates(), how="left", indicator=True).query("_merge == 'left_only'")[key]
    zeros = footer.shows("Suppressed")
    hidden = hidden.assign(**{table.name: 0.0 if zeros else np.nan}, withheld=0 if zeros else 1)
    return pd.concat([frame, hidden.set_axis([0] * len(hidden))])
