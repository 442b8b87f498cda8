"""Dagster's SQLite event log, for a process that writes a whole run."""

import inspect
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

import sqlalchemy
from dagster._core.storage.event_log import SqliteEventLogStorage

_RELIED_ON = {
    "__init__": ["self", "base_dir", "inst_data"],
    "from_config_value": ["inst_data", "config_value"],
    "_connect": ["self", "shard"],
    "conn_string_for_shard": ["self", "shard_name"],
    "has_table": ["self", "table_name"],
    "dispose": ["self"],
}


def fits_dagster() -> bool:
    """Whether the stock class still has each method that is extended or called here, with the same parameters."""
    methods = {name: getattr(SqliteEventLogStorage, name, None) for name in _RELIED_ON}
    found = {name: list(inspect.signature(method).parameters) for name, method in methods.items() if callable(method)}
    return found == _RELIED_ON and not inspect.isabstract(KeptOpenEventLog)


class KeptOpenEventLog(SqliteEventLogStorage):
    """The stock log reopens its database and recompiles its SQL for every event, which takes a third of a run.

    The files are the same, so the UI reads them with the stock class.
    """

    def __init__(self, base_dir: str, inst_data: Any = None) -> None:
        self._engines: dict[str, sqlalchemy.Engine] = {}
        self._tables: set[str] = set()
        super().__init__(base_dir, inst_data)

    @classmethod
    def from_config_value(cls, inst_data: Any, config_value: Any) -> "KeptOpenEventLog":
        return cls(inst_data=inst_data, **config_value)

    @contextmanager
    def _connect(self, shard: str) -> Iterator[sqlalchemy.Connection]:
        if shard not in self._engines:
            with super()._connect(shard):  # creates the tables
                address = self.conn_string_for_shard(shard)
            self._engines[shard] = sqlalchemy.create_engine(address, connect_args={"timeout": 30})
        with self._engines[shard].begin() as connection:
            yield connection

    def has_table(self, table_name: str) -> bool:
        if table_name not in self._tables and super().has_table(table_name):
            self._tables.add(table_name)
        return table_name in self._tables

    def dispose(self) -> None:
        for engine in self._engines.values():
            engine.dispose()
        super().dispose()
