"""Where tables wait, with a record of how each was built and checked, until they are published together."""

import hashlib
import io
import json
import os
from collections.abc import Mapping, Sequence
from dataclasses import asdict, dataclass
from pathlib import Path
from typing import Any

import pandas as pd
import pyarrow as pa
import pyarrow.parquet as pq

from countycast.errors import CheckError
from countycast.tables.declaration import Table
from countycast.tables.outputs import ADJUSTMENTS


def sha256(path: Path) -> str:
    with path.open("rb") as stream:
        return hashlib.file_digest(stream, "sha256").hexdigest()


@dataclass(frozen=True)
class Origin:
    """Everything that a table was built from."""

    recipe: str  # a hash of the settings and the code
    tables: dict[str, str]  # name to SHA-256
    files: list[list[str]]  # path and SHA-256, in order of precedence


@dataclass(frozen=True)
class Receipt:
    """A suite's results on particular bytes."""

    tables: dict[str, str]
    results: list[dict[str, Any]]  # rows of `checks`

    @property
    def errors(self) -> list[dict[str, Any]]:
        return [row for row in self.results if not row["success"] and row["severity"] == "error"]


def describe_failure(row: Mapping[str, Any]) -> str:
    keys = f": {row['failing_keys']}" if row["failing_keys"] else ""
    return f'{row["table"]}, suite {row["suite"]}: expected "{row["expectation"]}", but {row["observed"]}{keys}'


class Staging:
    def __init__(self, out: Path) -> None:
        self.folder = out / ".staging"

    def path(self, name: str) -> Path:
        return self.folder / f"{name}.parquet"

    def hashes(self, names: Sequence[str]) -> dict[str, str]:
        return {name: sha256(self._existing(name)) for name in names}

    def write(self, table: Table, frame: pd.DataFrame, adjustments: pd.DataFrame, origin: Origin, project: str) -> None:
        data, notes = parquet_bytes(table, frame, project), parquet_bytes(ADJUSTMENTS, adjustments, project)
        save(self.path(table.name), data)
        save(self.path(f"{table.name}.adjustments"), notes)
        built = {"origin": asdict(origin), "bytes": [hashlib.sha256(part).hexdigest() for part in (data, notes)]}
        save(self.folder / f"{table.name}.json", json.dumps(built).encode())

    def read(self, table: Table) -> pd.DataFrame:
        frame = pq.read_table(self._existing(table.name)).to_pandas(ignore_metadata=True)
        gappy = [c.name for c in table.columns if c.dtype == "Int64" and c.name in frame]
        return frame.astype(dict.fromkeys(gappy, "Int64"))

    def read_adjustments(self, name: str) -> pd.DataFrame:
        return pq.read_table(self._existing(f"{name}.adjustments")).to_pandas()

    def require_current(self, name: str, origin: Origin) -> None:
        """Refuse a table that was edited, or whose inputs, settings or code have changed since it was built."""
        built = self._load(f"{name}.json")
        if built is None or built["bytes"] != list(self.hashes([name, f"{name}.adjustments"]).values()):
            raise CheckError(f"{name} is not the table that its asset built. Materialise it again.")
        if built["origin"] != asdict(origin):
            raise CheckError(f"{name} is stale: what it is built from has changed. Materialise it again.")

    def write_receipt(self, name: str, suite: str, receipt: Receipt) -> None:
        save(self.folder / f"{name}.{suite}.check.json", json.dumps(asdict(receipt)).encode())

    def read_receipt(self, name: str, suite: str, hashes: Mapping[str, str]) -> Receipt:
        """A suite's results, provided that they are for the tables as they now stand."""
        stored = self._load(f"{name}.{suite}.check.json")
        if stored is None or any(hashes.get(table) != digest for table, digest in stored["tables"].items()):
            raise CheckError(f"{name} has not passed its suite {suite} as it now stands. Run its checks.")
        return Receipt(**stored)

    def _existing(self, name: str) -> Path:
        if not self.path(name).is_file():
            raise CheckError(f"{name} has not been built. Materialise it first.")
        return self.path(name)

    def _load(self, file: str) -> Any:
        path = self.folder / file
        return json.loads(path.read_bytes()) if path.is_file() else None


def save(path: Path, data: bytes) -> None:
    """Write a file whole or not at all."""
    path.parent.mkdir(parents=True, exist_ok=True)
    partial = path.with_name(f"{path.name}.{os.getpid()}.part")
    partial.write_bytes(data)
    partial.replace(path)


def parquet_bytes(table: Table, frame: pd.DataFrame, project: str) -> bytes:
    arrow = pa.Table.from_pandas(table.conform(frame), table.arrow_schema, preserve_index=False)
    # The project's name travels with each file, so that made-up data says so wherever it goes.
    arrow = arrow.replace_schema_metadata({"project": project, "description": table.description})
    buffer = io.BytesIO()
    pq.write_table(arrow.combine_chunks(), buffer, compression="zstd")
    return buffer.getvalue()
