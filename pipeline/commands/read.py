"""`countycast read`: the tidy table that some files amount to, as CSV."""

import io
import sys
from collections.abc import Sequence
from pathlib import Path

import shapely

from countycast.core.errors import InputError, suggest
from countycast.core.geography import COUNTY_RECODES
from countycast.core.ledger import Ledger
from countycast.files.paths import InputFile, match_files
from countycast.inputs.roles import read_table
from countycast.project.stages import GIVABLE, INPUTS
from countycast.report.spreadsheets import write_csv
from pipeline.terminal import say


def main(role: str, files: Sequence[str], vintage: int | None) -> None:
    if isinstance(sys.stdout, io.TextIOWrapper):
        sys.stdout.reconfigure(encoding="utf-8")
    tables = INPUTS | GIVABLE
    if role not in tables:
        raise InputError(f'unknown role "{role}". {suggest(role, tables)}')
    found = []
    for pattern in files:
        if not (names := match_files(pattern, Path())):
            raise InputError(f"{pattern}: there is no such file. Check the path; for a folder, end it with /*.")
        found += [InputFile(Path(name), name, vintage) for name in names]
    ledger = Ledger()
    frame = read_table(tables[role], found, ledger, COUNTY_RECODES)
    if "geometry" in frame:
        frame["geometry"] = shapely.to_wkt(shapely.from_wkb(frame["geometry"]))
    write_csv(frame, sys.stdout)
    sys.stdout.flush()

    for detail, rows in ledger.frame().groupby("detail"):
        example = f"{rows['geoid'].iloc[0]} {rows['cell'].iloc[0]}".strip()
        cases = [example] * bool(example) + [f"{len(rows):,} cases"] * (len(rows) > 1)
        say(f"note: {detail}" + (f" ({'; '.join(cases)})" if cases else ""), sys.stderr)
