"""Looking inside gzip and zip files, within the limits on what they may unpack to."""

import gzip
import io
import lzma
import zipfile
import zlib
from collections.abc import Callable, Iterator
from contextlib import AbstractContextManager, contextmanager
from functools import partial
from pathlib import Path
from typing import Any, NamedTuple

import pyarrow as pa

from countycast.core.errors import InputError
from countycast.files import limits

_Opener = Callable[[], AbstractContextManager[Any]]
_SAMPLE_BYTES = 1 << 16
_DEEPEST = 3
_ANY_RATIO_BYTES = 64 << 20
_DAMAGE = (EOFError, gzip.BadGzipFile, zipfile.BadZipFile, zlib.error, lzma.LZMAError, pa.ArrowException, UnicodeError)
_OTHER_ARCHIVES = (b"7z\xbc\xaf", b"Rar!\x1a", b"BZh91AY", b"\xfd7zXZ", b"\x28\xb5\x2f\xfd")


class Member(NamedTuple):
    """A file, or one inside an archive. A workbook is a zip, but counts as one file."""

    name: str
    open: _Opener
    sample: bytes


@contextmanager
def reporting_damage(name: str) -> Iterator[None]:
    try:
        yield
    except _DAMAGE as error:
        raise InputError(f"{name}: the file is damaged or cut short ({error}). Download or save it again.") from error
    except OSError as error:
        raise InputError(f"{name}: cannot be read ({error.strerror or error}). Check its path and access.") from error


def open_members(path: Path, name: str) -> Iterator[Member]:
    """Each must be read before the next is asked for."""
    with reporting_damage(name):
        size = path.stat().st_size
    limits.require_within(size, limits.UNPACKED_BYTES, "bytes", name)
    room = min(limits.UNPACKED_BYTES, max(_ANY_RATIO_BYTES, limits.EXPANSION * size))
    yield from _members(partial(path.open, "rb"), name, room, 0)


def read_whole(member: Member, limit: int = limits.WHOLE_BYTES) -> bytes:
    buffer = io.BytesIO()
    with member.open() as stream:
        while chunk := stream.read(1 << 22):
            buffer.write(chunk)
            limits.require_within(buffer.tell(), limit, "bytes", member.name)
    return buffer.getvalue()


def count_lines(member: Member) -> int:
    with member.open() as stream:
        return sum(chunk.count(b"\n") for chunk in iter(partial(stream.read, 1 << 22), b""))


def _members(open_bytes: _Opener, name: str, room: int, depth: int) -> Iterator[Member]:
    limits.require_within(depth, _DEEPEST, "archives inside one another", name)
    with reporting_damage(name):
        with open_bytes() as stream:
            sample = stream.read(_SAMPLE_BYTES)
        if sample.startswith(b"\x1f\x8b"):
            yield from _members(partial(_gunzip, open_bytes, name, room), name, room, depth + 1)
        elif sample.startswith(b"PK\x03\x04"):
            yield from _zip_members(Member(name, open_bytes, sample), room, depth)
        elif sample.startswith(_OTHER_ARCHIVES) or sample[257:262] == b"ustar":
            raise InputError(f"{name}: only zip and gzip archives are read. Unpack this one and give the files inside.")
        else:
            yield Member(name, open_bytes, sample)


def _require_room(size: int, room: int, name: str) -> None:
    limits.require_within(size, room, "bytes unpacked" + ", for its packed size" * (room < limits.UNPACKED_BYTES), name)


@contextmanager
def _gunzip(open_bytes: _Opener, name: str, room: int) -> Iterator[gzip.GzipFile]:
    class Metered(gzip.GzipFile):
        """A gzip file doesn't state its size, so that is watched as it is read."""

        def read(self, size: int | None = -1) -> bytes:
            _require_room(self.tell(), room, name)
            return super().read(size)

        def read1(self, size: int = -1) -> bytes:
            _require_room(self.tell(), room, name)
            return super().read1(size)

    with open_bytes() as stream, Metered(fileobj=stream) as unpacked:
        yield unpacked


def _zip_members(whole: Member, room: int, depth: int) -> Iterator[Member]:
    name = whole.name
    # An inner zip is held in memory, since reading one means seeking.
    with io.BytesIO(read_whole(whole)) if depth else whole.open() as stream:
        try:
            archive = zipfile.ZipFile(stream)
        except (NotImplementedError, ValueError) as error:
            raise zipfile.BadZipFile(error) from error
        entries = sorted(archive.infolist(), key=lambda entry: entry.filename)
        size = sum(entry.file_size for entry in entries)
        limits.require_within(len(entries), limits.MEMBERS, "files in it", name)
        _require_room(size, room, name)
        if any(entry.flag_bits & 1 for entry in entries):
            raise InputError(f"{name}: this zip needs a password. Unpack it and give the files inside.")
        if "xl/workbook.xml" in archive.namelist():
            limits.require_within(size, limits.WHOLE_BYTES, "bytes unpacked", name)
            yield whole
            return
        for entry in entries:
            if not entry.filename.endswith("/") and not Path(entry.filename).name.startswith((".", "~$")):
                opener = partial(_open_entry, archive, entry, name)
                yield from _members(opener, f"{name} [{entry.filename}]", room, depth + 1)


def _open_entry(archive: zipfile.ZipFile, entry: zipfile.ZipInfo, name: str) -> Any:
    try:
        return archive.open(entry)
    except (NotImplementedError, ValueError) as error:
        raise InputError(
            f"{name}: this zip cannot be opened here ({error}). Unpack it and give the files inside."
        ) from error
