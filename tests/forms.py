"""The forms in which people save the same table."""

import csv
import gzip
import io
import re

import openpyxl
import pandas as pd

from tests.support import zipped

_CODES = {"geoid", "town", "state", "county", "cousub", "place", "area_fips", "county code", "state code", "countycd"}
_CODES |= {"block", "w_geocode"}
_COUNTS = re.compile(
    r"pop.*|.*_(tot|male|fem)|births.*|deaths.*|jobs|movers|households|.*_emplvl|b07\d+_\d+e|dp1_.*|ef(age|res).*"
    r"|group_quarters|c000|cns\d\d"
)


class Sample:
    def __init__(self, text):
        self.text = text
        self.delimiter = max(",\t|", key=text.split("\n")[0].count)
        self.rows = list(csv.reader(io.StringIO(text), delimiter=self.delimiter))

    def write(self, rows=None, delimiter=None, **options):
        text = io.StringIO()
        csv.writer(text, delimiter=delimiter or self.delimiter, lineterminator="\n", **options).writerows(
            rows or self.rows
        )
        return text.getvalue()

    def header(self, change):
        return self.write([list(map(change, self.rows[0])), *self.rows[1:]])

    def cells(self, column, pattern, change):
        """Rewrite the cells that match, in the columns whose names pass."""
        chosen = [bool(column(name.strip().lower())) for name in self.rows[0]]
        body = [
            [
                change(cell) if ours and re.fullmatch(pattern, cell) else cell
                for cell, ours in zip(row, chosen, strict=False)
            ]
            for row in self.rows[1:]
        ]
        return self.write([self.rows[0], *body])

    def workbook(self):
        book, buffer = openpyxl.Workbook(), io.BytesIO()
        for row in self.rows:
            book.active.append(
                [float(cell) if re.fullmatch(r"-?\d{1,15}(\.\d+)?", cell) else cell or None for cell in row]
            )
        book.create_sheet("Notes").append(["Made up"])
        book.save(buffer)
        return buffer.getvalue()

    def parquet(self):
        return pd.read_csv(io.StringIO(self.text)).to_parquet()


def plain_sample(role, demo, rows):
    """The top of the demo's table for a role, or of a like one where the demo has none."""
    if role in ("county_jobs", "state_job_projection"):
        jobs = demo["county_employment"]
        places = jobs["geoid"].str[: 5 if role == "county_jobs" else 2]
        return jobs.groupby([places, "year"])["jobs"].sum().reset_index().head(rows)
    frame = demo["state_totals" if role == "state_projection" else role]
    return frame.head(172 if role == "single_ages" else rows)  # single ages come in whole years


def _group(age):
    return "Under 5 years" if age == "0" else "85 years and over" if age == "85" else f"{age} to {int(age) + 4} years"


ENCODED = {
    "gzip": lambda text: gzip.compress(text.encode()),
    "zip": lambda text, name="inside.toml": zipped(**{name: text}),
    "zip with other members": lambda text: zipped(**{"README.txt": "Read me", "a/b.toml": text, "__MACOSX/._b": "\0"}),
    **{
        name: lambda text, name=name: text.encode(name)
        for name in ("utf-8-sig", "utf-16", "utf-16-be", "latin-1", "cp1252")
    },
    **{repr(end): lambda text, end=end: text.replace("\n", end) for end in ("\r\n", "\r", "\r\r\n")},
    "no last line end": lambda text: text.rstrip("\n"),
    "empty rows": lambda text: "\n\n" + text.replace("\n", "\n\n"),
}
FORMS = {
    **{name: lambda sample, form=form: form(sample.text) for name, form in ENCODED.items()},
    **{f"separated by {mark!r}": lambda sample, mark=mark: sample.write(delimiter=mark) for mark in ",\t;|"},
    "all quoted": lambda sample: sample.write(quoting=csv.QUOTE_ALL),
    "title rows": lambda sample: f"Table 1. Made-up figures, 2024\nPrepared for a test\n\n{sample.text}",
    "notes below": lambda sample: f"{sample.text}\nSource: made up, 2024\nNote: nothing here is real",
    "rows of empty cells": lambda sample: sample.write(
        [row for full in sample.rows for row in (full, [""] * len(full))]
    ),
    "padded header": lambda sample: sample.header(lambda name: f" {name}  "),
    "lower-case header": lambda sample: sample.header(str.lower),
    "upper-case header": lambda sample: sample.header(str.upper),
    "trailing empty column": lambda sample: sample.write([[*row, ""] for row in sample.rows]),
    "padded cells": lambda sample: sample.cells(bool, ".+", lambda cell: f" {cell} "),
    "lost zeros": lambda sample: sample.cells(_CODES.__contains__, r"\d+", lambda cell: str(int(cell))),
    "codes as decimals": lambda sample: sample.cells(_CODES.__contains__, r"\d+", lambda cell: f"{int(cell)}.0"),
    "thousands separators": lambda sample: sample.cells(_COUNTS.fullmatch, r"\d+(\.0)?", lambda n: f"{float(n):,.0f}"),
    "F and M": lambda sample: sample.cells("sex".__eq__, "(?i)(fe)?male", lambda cell: cell[0].upper()),
    "Female and Male": lambda sample: sample.cells("sex".__eq__, "(fe)?male", str.title),
    "workbook": Sample.workbook,
}
PLAIN_FORMS = {"parquet": Sample.parquet}
AGE_FORMS = {
    "0-4 and 85+": lambda sample: sample.cells(
        "age".__eq__, r"\d+", lambda age: "85+" if age == "85" else f"{age}-{int(age) + 4}"
    ),
    "Under 5 years": lambda sample: sample.cells("age".__eq__, r"\d+", _group),
    "single years": lambda sample: single_years(pd.read_csv(io.StringIO(sample.text), dtype={"geoid": str})),
}


def single_years(frame):
    counts = [name for name in frame.select_dtypes("float") if name != "series"]
    closed = frame[frame["age"] < 85]
    years = [closed.assign(age=closed["age"] + n, **(closed[counts] / 5)) for n in range(5)]
    return pd.concat([*years, frame[frame["age"] == 85]]).drop(columns="series", errors="ignore").to_csv(index=False)
