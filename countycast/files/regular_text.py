"""The quick way through a text table with nothing irregular in it, which is most agency files."""

import re

import pandas as pd
import pyarrow as pa
import pyarrow.compute as pc
from pyarrow import csv

from countycast.files import limits
from countycast.files.archives import Member, read_whole
from countycast.files.decoding import decode

_LARGEST = 128 << 20  # bytes; a larger file is streamed


def regular_columns(member: Member, delimiter: str, width: int, places: list[int]) -> pd.DataFrame | None:
    """Those columns as text, by line number, if the header is on line 1 and each other line is a whole row of data.

    For any other file it returns None, and reading row by row gives the same cells or names the fault.
    """
    try:
        data = read_whole(member, _LARGEST)
    except limits.LimitError:
        return None
    if b"\0" in data or not data.isascii():
        data = decode(data).encode()
    lines = data.count(b"\n")
    # Arrow would keep the quotation marks of a cell that has spaces before them.
    padded = data.startswith(b" ") or (b' "' in data and re.search(rb'[%b\n] +"' % re.escape(delimiter.encode()), data))
    if padded or not data.endswith(b"\n") or lines > limits.ROWS or lines * len(places) > limits.CELLS:
        return None
    names = [str(place) for place in range(width)]
    kept = [names[place] for place in {0, *places}]
    try:
        table = csv.read_csv(
            pa.BufferReader(data),
            csv.ReadOptions(column_names=names, block_size=limits.LINE // 2),  # so that an overlong line fails
            csv.ParseOptions(delimiter=delimiter, ignore_empty_lines=False, newlines_in_values=True),
            csv.ConvertOptions(column_types=dict.fromkeys(kept, pa.large_string()), include_columns=kept),
        )
    except pa.ArrowInvalid:
        return None
    one_line_each = len(table) == lines and data.count(b"\r") == data.count(b"\r\n") and data.count(b'"') % 2 == 0
    if not one_line_each or not pc.all(pc.ascii_is_decimal(table["0"][1:])).as_py():  # a note, or the header again
        return None
    columns = {n: pd.array(table[names[place]][1:], dtype="str") for n, place in enumerate(places)}
    return pd.DataFrame(columns, pd.RangeIndex(2, lines + 1), copy=False)
