"""Printing to the terminal."""

import re
import sys
import textwrap
import time
from typing import Any, Self, TextIO

_WIDTH = 110


def say(text: str = "", stream: TextIO | None = None, end: str = "\n") -> None:
    """Print, without the control characters through which a name could drive the terminal."""
    print(re.sub(r"[\x00-\x09\x0b-\x1f\x7f-\x9f]", "?", text), file=stream or sys.stdout, end=end, flush=True)


def warn(text: str, remedy: str = "") -> None:
    wrapping: dict[str, Any] = {"break_long_words": False, "break_on_hyphens": False}
    say(textwrap.fill(text, _WIDTH, initial_indent="  warning: ", subsequent_indent="    ", **wrapping))
    if remedy:
        say(textwrap.fill(remedy, _WIDTH, initial_indent="    ", subsequent_indent="    ", **wrapping))


def many(number: int, one: str, plural: str = "") -> str:
    return f"{number:,} {one if number == 1 else plural or one + 's'}"


def print_grid(title: str, cells: Any, label_width: int = 0) -> None:
    """`cells` is a frame of text."""
    lines = [(title, [str(label) for label in cells.columns]), *((label, list(row)) for label, row in cells.iterrows())]
    label_width = max(label_width, *(len(label) for label, _ in lines))
    width = max(len(cell) for _, row in lines for cell in row) + 2
    for label, row in lines:
        say(f"{label:<{label_width}}" + "".join(f"{cell:>{width}}" for cell in row))
    say()


class Progress:
    """A line for each stage, begun when it starts and ended with its time."""

    def __init__(self) -> None:
        self._stage, self._computed, self._started = "", 0, 0.0

    def __enter__(self) -> Self:
        return self

    def __exit__(self, failure: type[BaseException] | None, *_: object) -> None:
        if self._stage:
            self._finish() if failure is None else say("stopped")

    def building(self, stage: str) -> None:
        if stage != self._stage:
            if self._stage:
                self._finish()
            self._stage, self._computed, self._started = stage, 0, time.monotonic()
            say(f"  {stage:<12}", end="")

    def built(self, computed: bool) -> None:
        self._computed += computed

    def _finish(self) -> None:
        done = many(self._computed, "table") if self._computed else "unchanged"
        say(f"{done:<10} {time.monotonic() - self._started:5.1f} s")
