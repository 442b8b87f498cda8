"""One row for each place in one year, under ActivitySim's land-use names."""

from collections.abc import Mapping, Sequence

import pandas as pd

from countycast.core.errors import InputError, suggest
from countycast.report.levels import Level, Measure, Names
from countycast.report.listings import taz_order

TOTALS = {"households": "TOTHH", "population": "TOTPOP", "jobs": "TOTEMP"}
_RESIDENTS = {"household_population": "HHPOP", "group_quarters": "GQPOP"}
_WITHIN = {"town": ("county", 5), "place": ("state", 2)}  # with the digits of its code


def zone_table(counts: Mapping[str, Measure], place: str, year: int, names: Names) -> pd.DataFrame:
    """From one year's counts, indexed by code. A figure that the release lacks is empty, never zero."""

    def totals(labels: Mapping[str, str]) -> list[pd.Series]:
        return [
            counts[name][Level(place)].groupby(level=place).sum().rename(label)
            for name, label in labels.items()
            if Level(place) in counts.get(name, {})
        ]

    columns = totals(TOTALS)
    if (sectors := counts.get("jobs", {}).get(Level(place, ("sector",)))) is not None:
        columns += [rows.groupby(level=place).sum().rename(sector) for sector, rows in sectors.groupby(level="sector")]
    columns += totals(_RESIDENTS) if place == "taz" else []
    figures = pd.concat(columns, axis=1).astype("Int64")
    codes = figures.index.to_series().sort_values(key=taz_order)
    text = {"zone_id": codes} if place == "taz" else {"geoid": codes, "name": codes.map(names)}
    columns = [pd.DataFrame(text, dtype="str"), figures]
    if place in _WITHIN:  # last, since models read the other columns by position
        level, digits = _WITHIN[place]
        within = {f"{level}_geoid": codes.str[:digits], f"{level}_name": codes.str[:digits].map(names)}
        columns.append(pd.DataFrame(within, dtype="str").assign(year=year))
    return pd.concat(columns, axis=1)


def renamed(table: pd.DataFrame, pairs: Sequence[str]) -> pd.DataFrame:
    changes = {}
    for pair in pairs:
        old, _, new = pair.rpartition("=")
        if not (old and new):
            raise InputError(f'--rename "{pair}": write the column and its new name, as TOTHH=households.')
        if old not in table:
            raise InputError(f'--rename: there is no column "{old}". {suggest(old, table.columns)}')
        changes[old] = new
    table = table.rename(columns=changes)
    for name in table.columns[table.columns.duplicated() | (table.columns == "geometry")]:
        raise InputError(f'two columns would be named "{name}". Rename one, here or in the project.')
    return table
