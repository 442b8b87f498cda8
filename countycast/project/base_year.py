"""A project file's years as plain numbers, whichever way they were written."""

from typing import Any

from countycast.core.settings import Calendar
from countycast.project.stages import SECTIONS

LATEST = "latest"


def dated(written: dict[str, Any], latest: int) -> dict[str, Any]:
    """Whatever is not a year is passed on as it is, for validation to report."""
    settings = dict(written)
    follows = settings.get("base_year") == LATEST
    if follows:
        settings["base_year"] = latest
    base, horizon = settings.get("base_year"), settings.get("horizon")
    calendar = Calendar(latest if follows else None, any_year="years" in settings)
    if "end_year" in settings:
        settings["end_year"] = calendar.on_a_step(settings["end_year"])
    elif isinstance(base, int) and isinstance(horizon, int):
        settings["end_year"] = base + horizon
    elif isinstance(listed := settings.get("years"), list) and listed and all(type(year) is int for year in listed):
        settings["end_year"] = max(listed)
    for name, section in SECTIONS.items():
        if isinstance(settings.get(name), dict):
            settings[name] = section.dated(settings[name], calendar._replace(end_year=settings.get("end_year")))
    return settings
