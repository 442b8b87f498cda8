"""Counting places of several levels in words."""

from collections import Counter
from collections.abc import Iterable, Sequence

WHOLE = "all"  # stands in for a geoid
_LEVELS = {2: ("state", "states"), 5: ("county", "counties"), 10: ("town", "towns"), 7: ("city", "cities")}


def is_geoid(code: str) -> bool:
    return code.isdigit() and len(code) in _LEVELS


def joined(items: Sequence[str]) -> str:
    return " and ".join(filter(None, [", ".join(items[:-1]), *items[-1:]]))


def count_places(codes: Iterable[str], other: str = "place", coded: bool = True) -> str:
    """As in '1 state and 12 counties'. `other` is the word for whatever is no geoid."""
    codes = list(codes)
    counts = Counter(
        _LEVELS[len(code)] if coded and is_geoid(code) else (other, f"{other}s")
        for code in codes
        if not (coded and code == WHOLE)
    )
    parts = [f"{count:,} {words[count != 1]}" for words, count in counts.most_common()]
    return joined(parts + ["the whole area"] * (coded and WHOLE in codes))
