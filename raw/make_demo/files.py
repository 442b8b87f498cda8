"""Writing the demo's files."""

import csv
import io
from collections.abc import Iterable, Sequence
from typing import Any

Files = dict[str, str]  # name to content


def delimited(rows: Iterable[Sequence[Any]], delimiter: str = ",", quote_text: bool = False) -> str:
    text = io.StringIO()
    quoting = csv.QUOTE_NONNUMERIC if quote_text else csv.QUOTE_MINIMAL
    csv.writer(text, delimiter=delimiter, lineterminator="\n", quoting=quoting).writerows(rows)  # type: ignore[arg-type]
    return text.getvalue()


def records(rows: Sequence[dict[str, Any]], delimiter: str = ",") -> str:
    return delimited([list(rows[0]), *(list(row.values()) for row in rows)], delimiter)
