"""What the Dagster UI shows of a table."""

import re
from collections.abc import Mapping
from typing import Any

import dagster as dg
import pandas as pd

from assets.build.step import Step
from countycast.core.declaration import Table

_PREVIEW_ROWS = 5
_HEADLINES = ("population", "households", "jobs")


def column_schema(table: Table) -> dg.TableSchema:
    return dg.TableSchema(
        [
            dg.TableColumn(
                column.name,
                str(column.arrow_type),
                column.description + (f" ({column.unit})" if column.unit else ""),
                dg.TableColumnConstraints(nullable=column.nullable),
            )
            for column in table.columns
        ]
    )


def column_lineage(step: Step, steps: Mapping[str, Step]) -> dg.TableColumnLineage:
    """A key or label comes from its namesakes. A figure may come from any figure that its step reads."""
    read = [(name, column) for name in step.arguments for column in steps[name].table.columns]
    figures = [(name, column) for name, column in read if column.kind == "number"]
    lineage = {}
    for column in step.table.columns:
        namesakes = [(name, other) for name, other in read if other.name == column.name]
        copied = column.kind != "number" or (namesakes and not step.table.additive)
        if sources := namesakes if copied else figures:
            lineage[column.name] = [dg.TableColumnDep(dg.AssetKey(name), other.name) for name, other in sources]
    return dg.TableColumnLineage(lineage)


def preview(frame: pd.DataFrame) -> dg.MarkdownMetadataValue:
    def text(value: Any) -> str:
        shown = "" if pd.isna(value) else f"{value:.6g}" if isinstance(value, float) else " ".join(str(value).split())
        return re.sub(r"([!-/:-@\[-`{-~])", r"\\\1", shown)  # a name must not become a link or an image

    frame = frame.drop(columns="geometry", errors="ignore")
    rows = [frame.columns, *frame.head(_PREVIEW_ROWS).to_numpy(object)]
    lines = ["| " + " | ".join(map(text, row)) + " |" for row in rows]
    return dg.MetadataValue.md("\n".join([lines[0], "|" + "---|" * frame.shape[1], *lines[1:]]))


def headlines(step: Step, frame: pd.DataFrame) -> dict[str, float]:
    """The UI plots these from run to run."""
    names = [name for name in _HEADLINES if name in frame]
    # A source can hold totals beside their parts, and scenarios don't add to anything.
    if step.stage in ("sources", "scenarios") or "year" not in frame or frame.empty:
        return {}
    figures = {}
    for label, year in (("first", frame["year"].min()), ("last", frame["year"].max())):
        figures[f"{label} year"] = float(year)
        figures |= {f"{name}, {label} year": float(frame[name][frame["year"] == year].sum()) for name in names}
    return figures
