"""The [towns] section."""

from typing import Any, Literal

from countycast.core.declaration import STEP
from countycast.core.settings import Calendar, History, Outline, StageSettings


class Towns(StageSettings):
    method: Literal["share-trend", "growth-share", "damped-share"] = "share-trend"
    history: History | None = None

    @classmethod
    def dated(cls, written: dict[str, Any], calendar: Calendar) -> dict[str, Any]:
        """The history keeps its length, and ends with a moving base year."""
        window, latest = written.get("history"), calendar.latest
        if latest is not None and isinstance(window, list) and [type(year) for year in window] == [int, int]:
            return written | {"history": [latest - (window[1] - window[0]), latest]}
        return written

    def advice(self, project: Outline) -> list[str]:
        if "method" in self.model_fields_set or "town_totals" in project.given:
            return []
        return ['[towns] names no method, so share-trend is used. method = "damped-share" is more accurate.']

    def fit(self, project: Outline) -> None:
        if "zone_totals" in project.given and "town_limits" in project.inputs:
            raise ValueError("town_limits would move the given zone_totals. Keep one of the two")
        if self.history is None:
            self.history = [project.base_year - STEP + 1, project.base_year]
