"""Where tables wait, with a record of how each was built and checked, until they are published together."""

import json
import shutil
from collections.abc import Iterable, Mapping
from dataclasses import asdict, dataclass
from pathlib import Path
from typing import Any

import pandas as pd

from countycast.core.declaration import Table
from countycast.core.errors import CheckError
from countycast.core.ledger import Ledger
from countycast.core.release_tables import ADJUSTMENTS
from countycast.files.paths import digest, save, sha256
from countycast.release.parquet import from_parquet, to_parquet


@dataclass(frozen=True)
class Origin:
    """Everything that a table was built from."""

    recipe: str  # a hash of the settings and the code
    tables: dict[str, str]  # name to SHA-256
    files: list[list[str]]  # path and SHA-256, in order of precedence


@dataclass(frozen=True)
class Receipt:
    """A suite's results on particular bytes."""

    recipe: str
    tables: dict[str, str]
    results: list[dict[str, Any]]  # rows of `checks`

    @property
    def errors(self) -> list[dict[str, Any]]:
        return [row for row in self.results if not row["success"] and row["severity"] == "error"]


def describe_failure(row: Mapping[str, Any]) -> str:
    keys = f": {row['failing_keys']}" if row["failing_keys"] else ""
    return f'{row["table"]}, suite {row["suite"]}: expected "{row["expectation"]}", but {row["observed"]}{keys}'


def notes_of(name: str) -> str:
    """The name under which a table's adjustments are staged."""
    return f"{name}.adjustments"


class Staging:
    def __init__(self, out: Path) -> None:
        self.folder = out / ".staging"
        self._decoded: dict[str, tuple[str, pd.DataFrame]] = {}
        self._hashes: dict[Path, tuple[object, str]] = {}

    def path(self, name: str) -> Path:
        return self.folder / f"{name}.parquet"

    def hashes(self, names: Iterable[str]) -> dict[str, str]:
        return {name: self._hash(self._existing(name)) for name in names}

    def _hash(self, path: Path) -> str:
        """Remembered while the file stands untouched. Whatever is read or published is hashed again from its bytes."""
        stat = path.stat()
        stamp = stat.st_ino, stat.st_size, stat.st_mtime_ns, stat.st_ctime_ns
        if self._hashes.get(path, (None,))[0] != stamp:
            self._hashes[path] = stamp, sha256(path)
        return self._hashes[path][1]

    def write(self, table: Table, frame: pd.DataFrame, ledger: Ledger, origin: Origin, project: str) -> None:
        data, notes = to_parquet(table, frame, project), to_parquet(ADJUSTMENTS, ledger.frame(), project)
        save(self.path(table.name), data)
        save(self.path(notes_of(table.name)), notes)
        # A file system's clock can be too coarse to tell two writes apart.
        for name in (table.name, notes_of(table.name)):
            self._hashes.pop(self.path(name), None)
        built = {"origin": asdict(origin), "bytes": [digest(data), digest(notes)], "account": ledger.account}
        save(self.folder / f"{table.name}.json", json.dumps(built).encode())

    def read(self, table: Table, expected: str | None = None, name: str | None = None) -> pd.DataFrame:
        """`expected` is the hash that the caller will put on record, so that what it read and recorded agree."""
        name = name or table.name
        data = self._existing(name).read_bytes()
        found = digest(data)
        if expected not in (None, found):
            raise CheckError(f"{name} changed while it was being read, as when two runs share a folder. Run again.")
        if self._decoded.get(name, ("",))[0] != found:
            self._decoded[name] = found, from_parquet(table, data)
        return self._decoded[name][1].copy(deep=False)

    def account(self, name: str) -> list[str]:
        """What the table's step said that it did."""
        return self._load(f"{name}.json")["account"]

    def forget(self, keep: Iterable[str]) -> None:
        """Free the decoded tables that no later step reads."""
        self._decoded = {name: self._decoded[name] for name in keep if name in self._decoded}

    def require_current(self, name: str, origin: Origin) -> None:
        """Refuse a table that was edited, or whose inputs, settings or code have changed since it was built."""
        built = self._load(f"{name}.json")
        if built is None or built["bytes"] != list(self.hashes([name, notes_of(name)]).values()):
            raise CheckError(f"{name} is not the table that its asset built. Materialise it again.")
        if built["origin"] != asdict(origin):
            raise CheckError(f"{name} is stale: what it is built from has changed. Materialise it again.")

    def write_receipt(self, name: str, suite: str, receipt: Receipt) -> None:
        save(self.folder / f"{name}.{suite}.check.json", json.dumps(asdict(receipt)).encode())

    def read_receipt(self, name: str, suite: str, recipe: str, hashes: Mapping[str, str]) -> Receipt:
        """A suite's results, provided that they are for the tables as they now stand."""
        stored = self._load(f"{name}.{suite}.check.json")
        if stored is None or (stored.get("recipe"), stored["tables"]) != (recipe, hashes):
            raise CheckError(f"{name} has not passed its suite {suite} as it now stands. Run its checks.")
        return Receipt(**stored)

    def sweep(self) -> None:
        """Remove what a killed run left half written. Call it only while holding the folder's lock."""
        for draft in self.folder.glob("release-*"):
            shutil.rmtree(draft, ignore_errors=True)
        for leftover in (*self.folder.glob(".*.part"), *self.folder.parent.glob(".current-*")):
            leftover.unlink()

    def _existing(self, name: str) -> Path:
        if not self.path(name).is_file():
            raise CheckError(f"{name} has not been built. Materialise it first.")
        return self.path(name)

    def _load(self, file: str) -> Any:
        try:
            return json.loads((self.folder / file).read_bytes())
        except (FileNotFoundError, ValueError):  # a power cut can leave one empty
            return None
