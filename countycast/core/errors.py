"""The two failures that users can mend, and wording that their messages share."""

from collections.abc import Iterable, Mapping
from difflib import get_close_matches


class InputError(Exception):
    """Bad input or usage. The message names the file, the place, the cause and the remedy."""


class CheckError(Exception):
    """A table failed its checks, or has not been checked as it now stands."""


def some(items: Iterable[object], most: int = 5, between: str = ", ") -> str:
    """A list short enough for a message."""
    words = [str(item) for item in items]
    rest = f" and {len(words) - most:,} more" if len(words) > most else ""
    return between.join(words[:most]) + rest


def name_key(key: Mapping[str, object]) -> str:
    """A row's key as people say it: 'geoid 23031, year 2018'."""
    parts = ((name, value) for name, value in key.items() if str(value) not in ("", "nan", "<NA>", "None"))
    return ", ".join(f"{name} {value:g}" if isinstance(value, float) else f"{name} {value}" for name, value in parts)


def suggest(word: str, known: Iterable[str]) -> str:
    """The nearest known word, or all of them."""
    choices = list(known)
    if nearest := get_close_matches(word, choices, n=1):
        return f'Did you mean "{nearest[0]}"?'
    return f"Choose from: {', '.join(choices)}." if choices else "Remove it."


def words(name: str) -> str:
    """A table's or column's name as people say it."""
    return name.replace("_", " ").replace("taz", "TAZ").replace("qcew", "QCEW")
