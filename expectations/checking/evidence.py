"""Packing the evidence that a release keeps for `verify`."""

import io
import zipfile
from collections.abc import Mapping

import pandas as pd

from expectations.checking.catalogue import EVIDENCE

FILE = "evidence.zip"


def pack(tables: Mapping[str, pd.DataFrame]) -> bytes:
    buffer = io.BytesIO()
    with zipfile.ZipFile(buffer, "w") as archive:
        for name, rows in sorted(tables.items()):
            data = EVIDENCE[name](rows).to_parquet(index=False, compression="zstd", use_dictionary=False)
            # A bare ZipInfo has a fixed date, so the same tables give the same bytes.
            archive.writestr(zipfile.ZipInfo(f"{name}.parquet"), data)
    return buffer.getvalue()


def unpack(data: bytes) -> dict[str, pd.DataFrame]:
    with zipfile.ZipFile(io.BytesIO(data)) as archive:
        names = archive.namelist()
        return {name.removesuffix(".parquet"): pd.read_parquet(io.BytesIO(archive.read(name))) for name in names}
