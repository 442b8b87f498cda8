"""An assumption as one number, or as a path through the years that the project names."""

from collections.abc import Sequence
from typing import Annotated, Any

import numpy as np
from pydantic import AfterValidator, Discriminator, Tag

from countycast.core.cohorts import Cohorts
from countycast.core.declaration import STEP

Trajectory = float | dict[str, float]


def _keyed_by_year(path: dict[str, float]) -> dict[str, float]:
    if not path or not all(len(year) == 4 and year.isdecimal() for year in path):
        raise ValueError("give one number, or one for each of some years, such as { 2025 = 800, 2040 = 300 }")
    return path


def number_or_path(number: Any) -> Any:
    """The type of a setting, given that of its numbers."""
    path = Annotated[dict[str, number], AfterValidator(_keyed_by_year), Tag("path")]
    form = Discriminator(lambda written: "path" if isinstance(written, dict) else "value")
    return Annotated[Annotated[number, Tag("value")] | path, form]


def along(trajectory: Trajectory, years: Sequence[int]) -> Cohorts:
    """A path is straight between its years, and level before the first and after the last."""
    points = sorted(trajectory.items()) if isinstance(trajectory, dict) else [(str(years[0]), trajectory)]
    return np.interp(years, [int(year) for year, _ in points], [value for _, value in points])


def by_step(trajectory: Trajectory, years: Sequence[int]) -> Cohorts:
    """The mean of each step's five years."""
    return along(trajectory, range(years[0] + 1, years[-1] + 1)).reshape(-1, STEP).mean(axis=1)
