"""`countycast explain`: how one place got its figures."""

import textwrap
from pathlib import Path

from countycast.explain.account import explain
from countycast.release.stored import Release
from pipeline.terminal import say

_WIDTH = 108


def main(folder: Path, place: str, year: int | None) -> None:
    release = Release(folder)
    release.require_intact()
    for n, (heading, lines) in enumerate(explain(release, place, year)):
        say("\n" * bool(n) + heading)
        for line in lines:
            indent = "  " * line.startswith("- ")
            wrapped = textwrap.fill(line, _WIDTH, subsequent_indent=indent, break_on_hyphens=False)
            say(textwrap.indent(line if line.startswith(" ") else wrapped, "  "))
