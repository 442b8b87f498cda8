"""Use the installed command as a person would. `make lowest` runs this where there is no pytest."""

import csv
import io
import subprocess
import sys
import tempfile
import zipfile
from pathlib import Path

import shapefile


def countycast(*arguments, folder):
    print("countycast", *arguments, flush=True)
    command = [Path(sys.executable).with_name("countycast"), *arguments]
    return subprocess.run(command, cwd=folder, check=True, stdout=subprocess.PIPE, text=True).stdout


def write_county(path):
    """A made-up county, written by the installed pyshp."""
    with shapefile.Writer(path.with_suffix("")) as writer:
        writer.field("GEOID", "C")
        writer.poly([[[0, 40], [0, 44], [4, 44], [0, 40]]])
        writer.record("03001")
    with zipfile.ZipFile(path, "w") as archive:
        for part in (path.with_suffix(suffix) for suffix in (".shp", ".dbf")):
            archive.write(part, part.name)


def main(folder):
    write_county(folder / "county.zip")
    outlines = countycast("read", "boundaries", "county.zip", folder=folder)
    assert [row[:2] for row in csv.reader(io.StringIO(outlines))][1:] == [["county", "03001"]], outlines
    print(countycast("run", "demo", "--out", "out", folder=folder))
    for name in ("tables.xlsx", "zones.csv", "zones.geojson", "zones.parquet"):
        countycast("export", "out", "--to", name, folder=folder)
        assert (folder / name).stat().st_size, name
    print("The lowest declared versions work.")


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as temporary:
        main(Path(temporary))
