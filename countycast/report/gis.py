"""A zone table with its outlines, as GeoJSON or GeoParquet."""

import io
import json

import pandas as pd
import pyarrow as pa
import pyarrow.parquet as pq
import shapely


def geojson(table: pd.DataFrame, outlines: pd.Series, about: str) -> bytes:
    # RFC 7946 has outer rings run anticlockwise, and shapefiles the other way.
    shapes = shapely.to_geojson(shapely.orient_polygons(outlines.to_numpy()))
    records = json.loads(table.to_json(orient="records"))
    features = ",\n".join(
        f'{{"type":"Feature","properties":{json.dumps(record)},"geometry":{shape or "null"}}}'
        for record, shape in zip(records, shapes, strict=True)
    )
    return f'{{"type":"FeatureCollection","name":{json.dumps(about)},"features":[\n{features}\n]}}\n'.encode()


def geoparquet(table: pd.DataFrame, outlines: pd.Series, about: str) -> bytes:
    """Version 1.0.0, in which a column without a `crs` is in longitude and latitude."""
    column = {"encoding": "WKB", "geometry_types": sorted({outline.geom_type for outline in outlines.dropna()})}
    geo = {"version": "1.0.0", "primary_column": "geometry", "columns": {"geometry": column}}
    arrow = pa.Table.from_pandas(table, preserve_index=False)
    arrow = arrow.append_column("geometry", pa.array(shapely.to_wkb(outlines.to_numpy()), pa.binary()))
    buffer = io.BytesIO()
    pq.write_table(arrow.replace_schema_metadata({"geo": json.dumps(geo), "project": about}), buffer)
    return buffer.getvalue()
