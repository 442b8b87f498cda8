"""`countycast diff`: which inputs and settings changed, and which places moved most."""

from collections.abc import Iterable
from pathlib import Path

import pandas as pd

from countycast.core.errors import some
from countycast.release.diff import COMPARED, changed_inputs, changed_values, moves
from countycast.release.stored import Release
from pipeline.terminal import many, print_grid, say

_SHOWN = 5


def main(old: Path, new: Path) -> None:
    a, b = Release(old), Release(new)
    for release in (a, b):
        release.require_intact()
    say(f"A: {a.id}\nB: {b.id}\n")
    _section("Inputs", changed_inputs(a.manifest, b.manifest))
    _section("Settings", changed_values(a.manifest["settings"], b.manifest["settings"]))
    was, now = ({"source": m["code_sha256"][:12], **m["packages"]} for m in (a.manifest, b.manifest))
    _section("Software", changed_values(was, now))
    before, after = (release.manifest["tables"] for release in (a, b))
    changed = [name for name in sorted(before | after) if before.get(name) != after.get(name)]
    _section("Tables", (name + " (only in B)" * (name not in a) + " (only in A)" * (name not in b) for name in changed))
    for table in COMPARED:
        if table in changed and table in a and table in b and any(len(r.table(table)) for r in (a, b)):
            _print_moves(table, moves(a, b, table))


def _section(title: str, changes: Iterable[str]) -> None:
    lines = [f"  {line}" for line in changes]
    say("\n".join([f"{title} that changed:", *lines, ""]) if lines else f"{title}: no change\n")


def _print_moves(table: str, found: pd.DataFrame) -> None:
    if found.empty:
        say(f"{table}: the releases have no years in common\n")
        return
    place, value = COMPARED[table]
    found.index = (
        found[place].agg(" ".join, axis=1) + " " + found["name"].mask(found["name"] == found[place[-1]], "")
    ).str.strip()
    for side, other in (("A", "after"), ("B", "before")):
        if found[other].isna().any():
            say(f"{table}, only in {side}: {some(found.index[found[other].isna()])}")
    if found["interpolated"].any():
        say(f"{table}: the releases share no projected year, so A is interpolated to B's years")
    moved = found[found["change"].abs() >= 0.5]
    say(f"{table}: {value} moved in {len(moved):,} of {many(len(found), 'place')}" + "\n" * moved.empty)
    if len(moved):
        styles = {"year": "{}", "before": "{:,.0f}", "after": "{:,.0f}", "change": "{:+,.0f}", "percent": "{:+.1f}%"}
        cells = pd.DataFrame({name: moved[name].head(_SHOWN).map(style.format) for name, style in styles.items()})
        print_grid("", cells.rename(columns={"before": "A", "after": "B"}, index="  {}".format), 36)
