"""What `damped-share` learns from the past. `python -m benchmarks.fit_towns` prints it, from the censuses to 2010."""

from typing import NamedTuple


class TownConstants(NamedTuple):
    carried: float  # how much of a large town's past change in share goes on
    half_weight: float  # people; a town of this many carries on half as much, since more of its change was chance
    sizes: tuple[float, ...] = ()
    widths: tuple[float, ...] = ()  # of half the 80% interval at ten years, in logs, for a town whose share is steady
    rising: float = 0.0  # how much wider it is for each unit of a decade's projected gain in share
    falling: float = 0.0  # and of loss


TOWNS_FITTED = TownConstants(
    carried=0.8,
    half_weight=4000,
    sizes=(67.0, 265.0, 1050.0, 4630.0, 18500.0, 81900.0),
    widths=(0.321, 0.178, 0.105, 0.066, 0.0515, 0.0442),
    rising=45,
    falling=30,
)
