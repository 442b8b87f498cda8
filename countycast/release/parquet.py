"""A declared table as Parquet bytes, and back."""

import io

import pandas as pd
import pyarrow as pa
import pyarrow.parquet as pq

from countycast.core.declaration import Table


def to_parquet(table: Table, frame: pd.DataFrame, project: str) -> bytes:
    arrow = pa.Table.from_pandas(table.conform(frame), table.arrow_schema, preserve_index=False, nthreads=1)
    # The project's name travels with each file, so that made-up data says so wherever it goes.
    arrow = arrow.replace_schema_metadata({"project": project, "description": table.description})
    buffer = io.BytesIO()
    repetitive = [column.name for column in table.columns if column.kind != "number"]
    pq.write_table(arrow.combine_chunks(), buffer, compression="zstd", use_dictionary=repetitive)
    return buffer.getvalue()


def from_parquet(table: Table, data: bytes) -> pd.DataFrame:
    """In the types that are stored, so that the schema suite sees them."""
    frame = pq.ParquetFile(pa.BufferReader(data)).read().to_pandas(ignore_metadata=True)
    for column in table.columns:
        if column.dtype == "Int64" and column.name in frame:
            frame[column.name] = frame[column.name].astype("Int64")
    return frame
