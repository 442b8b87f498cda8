"""The [towns] section."""

from typing import Any, Literal

from countycast.core.declaration import STEP
from countycast.core.settings import Calendar, History, Outline, StageSettings


class Towns(StageSettings):
    method: Literal["share-trend", "growth-share"] = "share-trend"
    history: History | None = None

    @classmethod
    def dated(cls, written: dict[str, Any], calendar: Calendar) -> dict[str, Any]:
        """The history keeps its length, and ends with a moving base year."""
        window, latest = written.get("history"), calendar.latest
        if latest is not None and isinstance(window, list) and [type(year) for year in window] == [int, int]:
            return written | {"history": [latest - (window[1] - window[0]), latest]}
        return written

    def fit(self, project: Outline) -> None:
        if self.history is None:
            self.history = [project.base_year - STEP + 1, project.base_year]
