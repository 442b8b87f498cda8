"""The most that an input may hold. Each is far above real use, and stops a runaway file before it fills memory."""

from countycast.core.errors import InputError

UNPACKED_BYTES = 16 << 30  # a year of QCEW is about 2.5 GB
WHOLE_BYTES = 512 << 20  # of a workbook, JSON or boundary file, which are read at once
PROJECT_BYTES = 1 << 20
EXPANSION = 200  # times its packed size, once a file passes 64 MB; agency files reach about 20
MEMBERS = 20_000  # of a zip; QCEW by area has about 4,500
LINE = 1 << 20  # characters
COLUMNS = 5_000
ROWS = 20_000_000  # kept from one file; every county by single year of age for 30 years is 16 million
CELLS = 150_000_000
EMPTY_ROWS = 2_000_000  # a spreadsheet can save all of its million
LISTED_CELLS = 20_000_000  # of a worksheet or JSON file
HORIZON = 150  # years


class LimitError(InputError):
    """An input is past one of these."""


def require_within(found: int, limit: int, what: str, place: str) -> None:
    if found > limit:
        raise LimitError(f"{place}: it has over {limit:,} {what}, which is the limit. Check the file, or split it.")
