"""Smooth curves. SciPy's take half a second to import, and many projects never need them."""

from typing import Any


def monotone_curve(x: Any, y: Any, axis: int = 0) -> Any:
    """Through the points, without overshooting them."""
    from scipy.interpolate import PchipInterpolator

    return PchipInterpolator(x, y, axis=axis)


def smoothed(values: Any, window: int) -> Any:
    """By a moving parabola, along the last axis."""
    from scipy.signal import savgol_filter

    return savgol_filter(values, window, 2)
