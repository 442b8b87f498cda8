"""`python -m countycast.report.dictionary` prints docs/tables.md."""

from collections.abc import Iterable

from countycast.backtest.tables import BACKTEST
from countycast.core.declaration import Column, Table
from countycast.counties.tables import CALIBRATED_STATE_TOTALS, CALIBRATED_TOTALS
from countycast.project.stages import GIVABLE, INPUTS, KINDS, PUBLISHED
from countycast.rates.tables import CALIBRATED_RATES
from countycast.towns.tables import DAMPED_PLACE_TOTALS, DAMPED_TOWN_TOTALS

# The tables that have other columns under one method.
_VARIANTS = {
    table.name: (method, table)
    for method, tables in (
        ("calibrated", (CALIBRATED_RATES, CALIBRATED_TOTALS, CALIBRATED_STATE_TOTALS)),
        ("damped-share", (DAMPED_TOWN_TOTALS, DAMPED_PLACE_TOTALS)),
    )
    for table in tables
}
_INTRODUCTION = """# Data dictionary

Written from the table declarations by `make generated`. Key columns are in bold.
"""


def _describe(table: Table, readable: bool) -> Iterable[str]:
    yield f"### `{table.name}`\n"
    yield table.description + (" It can be `[given]`." if table.name in GIVABLE else "") + "\n"
    yield from _columns(table, table.columns, readable)
    if table.name in _VARIANTS:
        method, variant = _VARIANTS[table.name]
        dropped = ", ".join(f"`{column.name}`" for column in table.columns if column not in variant.columns)
        yield f"Under `{method}` it has these" + (f" in place of {dropped}:\n" if dropped else " too:\n")
        yield from _columns(variant, [column for column in variant.columns if column not in table.columns], readable)


def _columns(table: Table, columns: Iterable[Column], readable: bool) -> Iterable[str]:
    yield "| Column | Type | Meaning |\n|---|---|---|"
    for column in columns:
        name = f"**`{column.name}`**" if column in table.keys else f"`{column.name}`"
        traits = [str(column.arrow_type), *["may be empty"] * column.nullable]
        traits += ["optional in a file"] * (column.optional and readable)
        yield f"| {name} | {', '.join(traits)} | {column.description}{f' ({column.unit})' if column.unit else ''} |"
    yield ""


def data_dictionary() -> str:
    lines = [_INTRODUCTION]
    roles = {name: table for name, table in INPUTS.items() if name not in PUBLISHED}
    for title, tables in (("Published tables", PUBLISHED), ("Input roles", roles), ("Back-test tables", BACKTEST)):
        lines.append(f"## {title}\n")
        for name in sorted(tables):
            lines += _describe(tables[name], readable=name in INPUTS or name in GIVABLE)
    lines.append("## Kinds of adjustment\n\n| `kind` | Warns | Meaning |\n|---|---|---|")
    lines += [f"| `{kind.name.lower()}` | {'yes' if kind.warning else ''} | {kind.detail} |" for kind in KINDS]
    return "\n".join(lines) + "\n"


if __name__ == "__main__":
    print(data_dictionary(), end="")
