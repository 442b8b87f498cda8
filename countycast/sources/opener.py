"""The one file opener: archives, encodings, line ends, workbooks, Parquet and JSON, recognised by content."""

import codecs
import csv
import gzip
import io
import json
import warnings
import zipfile
import zlib
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass
from functools import partial
from pathlib import Path
from typing import IO, Any

import pandas as pd
import pyarrow as pa
import pyarrow.parquet as pq

from countycast.errors import InputError

Row = tuple[int, list[str]]  # line number and cells
_Opener = Callable[[], Any]
_SAMPLE_BYTES = 1 << 16
_DAMAGE = (EOFError, gzip.BadGzipFile, zipfile.BadZipFile, zlib.error, pa.ArrowException, UnicodeError)


def _as_windows_1252(error: UnicodeError) -> tuple[str, int]:
    assert isinstance(error, UnicodeDecodeError)
    return error.object[error.start : error.end].decode("cp1252", "replace"), error.end


# Falling back byte by byte lets a file of gigabytes be decoded in one pass.
codecs.register_error("windows-1252", _as_windows_1252)


@dataclass(frozen=True)
class Sheet:
    """One table's worth of rows: a text file, a zip member or a worksheet."""

    name: str
    rows: Callable[[str], Iterator[Row]]  # from the top, split at the given delimiter
    delimiters: Sequence[str] = ("",)
    unit: str = "row"
    frame: pd.DataFrame | None = None  # typed columns, where the format has them


@contextmanager
def reporting_damage(name: str) -> Iterator[None]:
    try:
        yield
    except _DAMAGE as error:
        raise InputError(f"{name}: the file is damaged or cut short ({error}). Download or save it again.") from error
    except OSError as error:
        raise InputError(f"{name}: cannot be read ({error.strerror or error}). Check its path and access.") from error


def open_sheets(path: Path, name: str) -> Iterator[Sheet]:
    """Each sheet in a file. A sheet's rows must be read before the next is asked for."""
    yield from _sheets(partial(path.open, "rb"), name)


def _sheets(open_bytes: _Opener, name: str) -> Iterator[Sheet]:
    with reporting_damage(name):
        with open_bytes() as stream:
            sample = stream.read(_SAMPLE_BYTES)
        if sample.startswith(b"\x1f\x8b"):
            yield from _sheets(partial(_gunzip, open_bytes), name)
        elif sample.startswith(b"PK\x03\x04"):
            yield from _zip_sheets(open_bytes, name)
        elif sample.startswith(b"PAR1"):
            with open_bytes() as stream:
                frame = pq.read_table(io.BytesIO(stream.read())).to_pandas(ignore_metadata=True)
            yield Sheet(name, lambda _: iter([(0, [str(label) for label in frame.columns])]), frame=frame)
        elif sample.startswith(b"\xd0\xcf\x11\xe0"):
            raise InputError(f"{name}: this is an old or protected Excel workbook. Save it as .xlsx or CSV.")
        else:
            yield _text_sheet(open_bytes, name, sample)


@contextmanager
def _gunzip(open_bytes: _Opener) -> Iterator[gzip.GzipFile]:
    with open_bytes() as stream, gzip.GzipFile(fileobj=stream) as unpacked:
        yield unpacked


def _zip_sheets(open_bytes: _Opener, name: str) -> Iterator[Sheet]:
    with open_bytes() as stream, zipfile.ZipFile(stream) as archive:
        members = sorted(archive.namelist())
        if "xl/workbook.xml" in members:
            yield from _worksheets(stream, name)
            return
        if any(info.flag_bits & 1 for info in archive.infolist()):
            raise InputError(f"{name}: this zip needs a password. Unpack it and give the files inside.")
        for member in members:
            if not member.endswith("/") and not Path(member).name.startswith("."):
                yield from _sheets(partial(archive.open, member), f"{name} [{member}]")


def _worksheets(stream: IO[bytes], name: str) -> Iterator[Sheet]:
    import openpyxl  # slow to import, and few inputs need it

    with warnings.catch_warnings(action="ignore"):  # about styles, which we don't read
        book = openpyxl.load_workbook(stream, read_only=True, data_only=True)
        for sheet in book.worksheets:
            sheet.reset_dimensions()  # some writers state them wrongly
        pages = [(sheet.title, list(sheet.values)) for sheet in book.worksheets]
    for title, values in pages:
        yield _listed_sheet(f"{name} [{title}]" if len(pages) > 1 else name, values)


def _listed_sheet(name: str, values: Sequence[Sequence[Any]]) -> Sheet:
    rows = [(n, ["" if cell is None else str(cell) for cell in row]) for n, row in enumerate(values, 1)]
    return Sheet(name, lambda _: iter(rows))


def _encoding(sample: bytes) -> str:
    if sample.startswith((codecs.BOM_UTF32_LE, codecs.BOM_UTF32_BE)):
        return "utf-32"
    if sample.startswith((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE)):
        return "utf-16"
    if sample[1::2].count(0) > len(sample) / 3:
        return "utf-16-le"
    if sample[0::2].count(0) > len(sample) / 3:
        return "utf-16-be"
    return "utf-8-sig"


def _text_sheet(open_bytes: _Opener, name: str, sample: bytes) -> Sheet:
    encoding = _encoding(sample)
    opening = sample.decode(encoding, "ignore")
    if "".join(opening[:40].split()).startswith('[["'):
        with open_bytes() as stream:
            try:
                return _listed_sheet(name, json.loads(stream.read().decode(encoding, "windows-1252")))
            except (json.JSONDecodeError, TypeError) as error:
                raise InputError(f"{name}: not valid JSON rows ({error}). Download it again.") from error

    # With CR CR LF, universal newlines would count every line twice.
    doubled = "\r\r\n" in opening

    def rows(delimiter: str) -> Iterator[Row]:
        with open_bytes() as stream:
            text = io.TextIOWrapper(stream, encoding, "windows-1252", newline="\n" if doubled else None)
            lines = (line.rstrip("\r\n\x1a") + "\n" for line in text)
            reader = csv.reader(lines, delimiter=delimiter, skipinitialspace=True)
            line = 1
            try:
                for cells in reader:
                    yield line, cells
                    line = reader.line_num + 1
            except csv.Error as error:
                raise InputError(f"{name}, line {line}: {error}. Look for a quotation mark left open.") from error

    if "\0" in opening:  # not text, so it has no header to find
        return _listed_sheet(name, [])
    return Sheet(name, rows, [mark for mark in ",\t;|" if mark in opening] or [","], "line")
