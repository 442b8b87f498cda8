"""A project file's years as plain numbers, whichever way they were written."""

from typing import Any

from countycast.core.declaration import STEP

LATEST = "latest"


def dated(written: dict[str, Any], latest: int) -> dict[str, Any]:
    """Whatever is not a year is passed on as it is, for validation to report."""
    settings = dict(written)
    follows = settings.get("base_year") == LATEST
    if follows:
        settings["base_year"] = latest
    base, horizon = settings.get("base_year"), settings.get("horizon")

    def on_a_step(year: Any) -> Any:
        """A moving base year must still reach the years that were asked for."""
        return year + (latest - year) % STEP if follows and isinstance(year, int) and year > latest else year

    if "end_year" in settings:
        settings["end_year"] = on_a_step(settings["end_year"])
    elif isinstance(base, int) and isinstance(horizon, int):
        settings["end_year"] = base + horizon

    towns = settings.get("towns")
    window = towns.get("history") if isinstance(towns, dict) else None
    if follows and isinstance(window, list) and [type(year) for year in window] == [int, int]:
        settings["towns"] = settings["towns"] | {"history": [latest - (window[1] - window[0]), latest]}

    if isinstance(scenarios := settings.get("scenarios"), dict) and isinstance(end := settings.get("end_year"), int):
        years = {key: on_a_step(scenarios.get(key, end)) for key in ("extend_from", "end_year")}
        if follows and isinstance(years["extend_from"], int):
            years["extend_from"] = min(years["extend_from"], end)
        settings["scenarios"] = scenarios | years
    return settings
