"""Many years in little room: which of them a table shows, and how a message names them."""

from collections.abc import Sequence

_COLUMNS = 7
_MANY = 11  # the steps of fifty years


def round_years(years: Sequence[int]) -> list[int]:
    """The first, the last, and a few between: round ones if there are any, or else evenly spaced."""
    if len(years) <= _COLUMNS:
        return list(years)
    first, *between, last = years
    for unit in (5, 10, 20, 50):
        if 0 < len(chosen := [year for year in between if year % unit == 0]) <= _COLUMNS - 2:
            return [first, *chosen, last]
    stride = -(-(len(years) - 1) // (_COLUMNS - 1))
    return sorted({*years[::stride], last})


def fewer_if_many(years: Sequence[int]) -> list[int]:
    """For tables that can take every step, but not every year."""
    return round_years(years) if len(years) > _MANY else list(years)


def listed(years: Sequence[int]) -> str:
    if len(years) > 2 and list(years) == list(range(years[0], years[-1] + 1)):
        return f"{years[0]} to {years[-1]}"
    return ", ".join(map(str, years))
