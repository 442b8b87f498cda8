"""The parts of unpublished tables that suites compare published ones with. A release keeps them for `verify`."""

import io
import zipfile
from collections.abc import Callable, Mapping

import pandas as pd

from countycast.employment.tables import ALL_INDUSTRIES, ALL_OWNERSHIPS

FILE = "evidence.zip"
EVIDENCE: dict[str, Callable[[pd.DataFrame], pd.DataFrame]] = {
    "county_history": lambda rows: pd.DataFrame({"geoid": rows["geoid"].unique()}),
    "town_population": lambda rows: rows[["geoid", "year"]],
    "town_zones": lambda rows: rows,
    "town_base_jobs": lambda rows: rows[["geoid", "sector"]],
    "taz": lambda rows: rows[["taz", "geoid", "developable_acres", "households_per_acre"]],
    "qcew": lambda rows: rows.loc[
        (rows["ownership"] == ALL_OWNERSHIPS) & (rows["naics"] == ALL_INDUSTRIES),
        ["geoid", "year", "quarter", "ownership", "naics", "jobs"],
    ],
}


def pack(tables: Mapping[str, pd.DataFrame]) -> bytes:
    buffer = io.BytesIO()
    with zipfile.ZipFile(buffer, "w") as archive:
        for name, rows in sorted(tables.items()):
            # A bare ZipInfo has a fixed date, so the same tables give the same bytes.
            archive.writestr(zipfile.ZipInfo(f"{name}.parquet"), EVIDENCE[name](rows).to_parquet(index=False))
    return buffer.getvalue()


def unpack(data: bytes) -> dict[str, pd.DataFrame]:
    with zipfile.ZipFile(io.BytesIO(data)) as archive:
        names = archive.namelist()
        return {name.removesuffix(".parquet"): pd.read_parquet(io.BytesIO(archive.read(name))) for name in names}
