"""What a release holds in public. Its restricted folder is never opened, so nothing confidential can be shown."""

import io
import zipfile
from functools import cached_property

import pandas as pd

from countycast.release.stored import Release

_EVIDENCE = "evidence.zip"


class Record:
    """Reads each table when it is first asked for. One that the release lacks is None."""

    def __init__(self, release: Release) -> None:
        self.release = release
        self.settings = release.manifest["settings"]
        self.given = set(self.settings.get("given") or ())
        self._tables: dict[str, pd.DataFrame | None] = {}

    def table(self, name: str) -> pd.DataFrame | None:
        if name not in self._tables:
            self._tables[name] = self.release.table(name) if name in self.release else self._evidence(name)
        return self._tables[name]

    def rows(self, name: str, **key: object) -> pd.DataFrame:
        rows = self.table(name)
        if rows is None:
            return pd.DataFrame()
        for column, value in key.items():
            rows = rows[rows[column] == value]
        return rows

    def _evidence(self, name: str) -> pd.DataFrame | None:
        if self.release.folder / _EVIDENCE not in self.release.files:
            return None
        with zipfile.ZipFile(self.release.folder / _EVIDENCE) as archive:
            member = f"{name}.parquet"
            return pd.read_parquet(io.BytesIO(archive.read(member))) if member in archive.namelist() else None

    @cached_property
    def zones_come_first(self) -> bool:
        """Whether counties are shared among zones, and zones among towns. Otherwise a zone is a sum of towns."""
        method = (self.settings.get("towns") or {}).get("method")
        return method == "growth-share" and "town_totals" not in self.given
