"""Maps of change, as SVG paths in an equal-area projection."""

from itertools import pairwise
from typing import Any, NamedTuple

import numpy as np
import pandas as pd
import shapely

from countycast.report.levels import Tables

_SIDE = 2000  # of the drawing, in its own units
# Far from the other states, so drawn below them, each at its own scale: left edge and size.
_INSETS = {"02": (0, 460), "15": (500, 260), "72": (1400, 160)}
_ROUND_NUMBERS = np.outer(10.0 ** np.arange(-1, 7), [1, 2, 5]).ravel()


class Shape(NamedTuple):
    code: str
    path: str
    shade: str
    words: str


class Map(NamedTuple):
    title: str
    width: int
    height: int
    shapes: list[Shape]
    legend: list[tuple[str, str]]  # shade and words
    unmapped: list[str]  # names
    backdrop: str  # a path


def outlines(tables: Tables, level: str) -> pd.Series:
    """By code."""
    if "boundaries" not in tables:
        return pd.Series(dtype=object)
    rows = tables["boundaries"][tables["boundaries"]["level"] == level]
    return pd.Series(shapely.from_wkb(rows["geometry"].to_numpy()), rows["code"].to_numpy(), object)


def counties_from_towns(towns: pd.Series) -> pd.Series:
    def join(parts: pd.Series) -> Any:
        try:
            return shapely.coverage_union_all(parts.to_numpy())
        except shapely.errors.GEOSException:  # their edges don't match exactly
            return shapely.union_all(shapely.make_valid(parts.to_numpy(), method="structure", keep_collapsed=False))

    return pd.Series({county: join(parts) for county, parts in towns.groupby(lambda code: code[:5])}, dtype=object)


def change_map(
    title: str,
    shapes: pd.Series,
    change: pd.Series,
    names: pd.Series,
    unit: str,
    insets: bool,
    backdrop: pd.Series | None = None,
) -> Map | None:
    """`change` and `names` are by code. A `backdrop` of counties shows where scattered shapes lie."""
    drawn = shapes[shapes.index.isin(change.index)]
    if len(drawn) < 2:
        return None
    everything = _arrange(pd.concat([drawn, backdrop]), insets)
    placed = everything[everything.index.isin(drawn.index)]
    figures = change[placed.index].to_numpy(float)
    cuts = _cuts(figures[~np.isnan(figures)])
    shades = np.where(np.isnan(figures), "none", np.char.add("c", np.digitize(figures, cuts).astype(str)))
    style = "{:+.1f}%" if unit == "%" else "{:+,.0f}"
    words = [
        f"{name}: {'none at the start' if np.isnan(n) else style.format(n)}"
        for name, n in zip(names[placed.index], figures, strict=True)
    ]
    edges = [f"{cut:+,g}{unit}".replace("-", "\u2212") for cut in cuts]
    ranges = [f"below {edges[0]}", *(f"{low} to {high}" for low, high in pairwise(edges)), f"{edges[-1]} or more"]
    legend = [(f"c{n}", text) for n, text in enumerate(ranges)] + [("none", "none at the start")] * ("none" in shades)
    width, height = np.ceil(shapely.total_bounds(everything.to_numpy())[2:]).astype(int)
    paths = map(Shape, placed.index, _paths(placed.to_numpy()), shades, words)
    behind = "".join(_paths(everything.drop(placed.index).to_numpy()))
    return Map(title, width, height, list(paths), legend, names[~names.index.isin(drawn.index)].tolist(), behind)


def _cuts(figures: Any) -> list[float]:
    """Three round numbers each side of zero. The outermost leaves a tenth of the places, or more, beyond it."""
    wide = np.quantile(np.abs(figures), 0.9) if len(figures) else 0
    top = max(int(np.searchsorted(_ROUND_NUMBERS, wide, "right")), 3)
    steps = _ROUND_NUMBERS[top - 3 : top].tolist()
    return [-step for step in reversed(steps)] + steps


def _arrange(shapes: pd.Series, insets: bool) -> pd.Series:
    state = shapes.index.str[:2]
    apart = state.isin(_INSETS) & insets & (state.nunique() > 1)
    groups = [_fit(shapes[~apart], 0, 0, _SIDE)] if not apart.all() else []
    top = shapely.total_bounds(groups[0].to_numpy())[3] if groups else 0
    for code, (left, size) in _INSETS.items():
        if (apart & (state == code)).any():
            groups.append(_fit(shapes[state == code], left, top, size))
    return pd.concat(groups)


def _fit(shapes: pd.Series, left: float, top: float, size: float) -> pd.Series:
    """Albers' conic projection, fitted to the shapes."""
    degrees = shapely.get_coordinates(shapes.to_numpy())
    east = degrees[:, 0] > 0
    longitude, latitude = np.radians(degrees[:, 0] - 360 * east), np.radians(degrees[:, 1])  # the Aleutians cross 180
    first, second = np.sin(np.linspace(latitude.min(), latitude.max(), 7)[[1, 5]])
    cone = (first + second) / 2 or 1e-6
    radius = np.sqrt(1 + first * second - 2 * cone * np.sin(latitude)) / cone
    turn = cone * (longitude - (longitude.min() + longitude.max()) / 2)
    points = np.column_stack([radius * np.sin(turn), radius * np.cos(turn)])
    points -= points.min(axis=0)
    points = points * size / (points.max() or 1) + (left, top)
    return pd.Series(shapely.set_coordinates(shapes.to_numpy().copy(), points), shapes.index)


def _paths(shapes: Any) -> list[str]:
    polygons, shape_of = shapely.get_parts(shapes, return_index=True)
    rings, polygon_of = shapely.get_rings(polygons, return_index=True)
    lines = shapely.simplify(rings, 0.6, preserve_topology=False)
    points, ring_of = shapely.get_coordinates(lines, return_index=True)
    points, ends = np.rint(points).astype(int), np.searchsorted(ring_of, np.arange(len(rings) + 1))
    paths = [""] * len(shapes)
    for shape, (start, end) in zip(shape_of[polygon_of], pairwise(ends), strict=True):
        if end - start > 3:
            steps = " ".join(map(str, np.diff(points[start : end - 1], axis=0).ravel().tolist()))
            paths[shape] += f"M{points[start, 0]} {points[start, 1]}l{steps}z"
    return paths
