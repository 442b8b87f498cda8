"""CSV in which text stays text."""

from typing import TextIO

import pandas as pd

_FORMULA = r"^(\s*[=+\-@]|[\t\r])"


def write_csv(frame: pd.DataFrame, stream: TextIO) -> None:
    """What a spreadsheet would run as a formula gets an apostrophe, which the readers take off again."""
    text = {
        name: column.str.replace(_FORMULA, r"'\1", regex=True) for name, column in frame.select_dtypes("str").items()
    }
    header = frame.columns.str.replace(_FORMULA, r"'\1", regex=True).tolist()
    frame.assign(**text).to_csv(stream, header=header, index=False, lineterminator="\n", float_format="%.15g")
