"""The wrong file is told what it looks like, and one past a limit is refused."""

import gzip
import tracemalloc

import pandas as pd
import pytest

from countycast.core.errors import InputError
from countycast.files import limits
from countycast.project.model import load_project
from countycast.project.stages import INPUTS
from tests.support import DEMO, build, read, zipped

HEADER = "geoid,year,sector,jobs\n"
ROW = "0300100010,2020,mill,5\n"


@pytest.mark.parametrize(
    ("role", "content", "message"),
    [
        ("taz_jobs", HEADER + ROW, "looks like a table of town_jobs"),
        ("land_area", (DEMO / "made-up-boundaries.geojson").read_text(), "belong to the role boundaries"),
        ("land_area", "geoid,square_miles\n03001000100,5\n", "looks like a tract's code, where a county's is needed"),
        ("town_jobs", "Jobs, in thousands\n" + HEADER + ROW, 'line 1: it says "in thousands"'),
        ("town_jobs", HEADER + ROW + "Note: jobs in thousands\n", 'line 3: it says "in thousands"'),
        ("town_jobs", HEADER.replace("jobs", "Jobs (000s)") + ROW, "looks like counts in thousands"),
        ("boundaries", "GEOID\tALAND_SQMI\n03001\t5\n", "belongs to the role land_area"),
        ("town_jobs", "%PDF-1.7\n", "it is a PDF"),
        ("town_jobs", b"7z\xbc\xaf\x27\x1c", "only zip and gzip"),
    ],
    ids=range(9),
)
def test_it_is_told_what_it_looks_like(file, role, content, message):
    with pytest.raises(InputError, match=message):
        read(role, file(content))


@pytest.mark.parametrize("role", ["population", "components", "national_projection", "deaths", "migration", "qcew"])
@pytest.mark.parametrize("into_row", [7, 12, 25])
def test_a_cut_off_download(file, role, into_row):
    path = load_project(DEMO / "project.toml").files(role)[0].path
    lines = path.read_text().splitlines(keepends=True)
    with pytest.raises(InputError, match="line 5: the file stops in the middle of this row"):
        read(role, file("".join(lines[:4]) + lines[4][:into_row], path.name))


def test_a_national_projection_cut_within_its_last_cell(file):
    text = "".join((DEMO / "made-up-np2023_d1_mid.csv").read_text().splitlines(keepends=True)[:4])
    with pytest.raises(InputError, match="edited or cut off"):
        read("national_projection", file(text[:-2]))


@pytest.mark.parametrize("role", ["population", "components", "births", "deaths", "town_population", "qcew"])
def test_counts_in_thousands(demo, role):
    counts = [column.name for column in INPUTS[role].values if column.unit in ("people", "jobs")]
    with pytest.raises(InputError, match=f"{role}.* looks like counts in thousands"):
        build(DEMO / "project.toml", **{role: demo[role].assign(**(demo[role][counts] / 1000).round(1))})


@pytest.mark.parametrize(
    ("role", "message"),
    [
        ("population", "no county rows for base_year 2024"),
        ("town_population", "no rows for 2020, 2024"),
        ("national_projection", "runs from 1962 to 1995, and the project from 2024"),
    ],
)
def test_years_that_miss_the_base(demo, role, message):
    with pytest.raises(InputError, match=message):
        build(DEMO / "project.toml", **{role: demo[role].assign(year=demo[role]["year"] - 60)})


def test_mobility_of_tracts(demo):
    with pytest.raises(InputError, match="only tracts or towns, where counties are needed"):
        build(DEMO / "project.toml", migration=demo["migration"].assign(geoid=demo["migration"]["geoid"] + "000100"))


@pytest.mark.parametrize(
    ("make", "message"),
    [
        (lambda: zipped(a=zipped(b=zipped(c=zipped(d=HEADER)))), "archives inside one another"),
        (lambda: gzip.compress(b"x" * (1 << 20)) * 2000, "characters in one line"),
        (
            lambda: gzip.compress(HEADER.encode()) + gzip.compress((ROW[:-1] + " " * 9999 + "\n").encode() * 100) * 100,
            "bytes unpacked",
        ),
        (lambda: "a," * 6000 + HEADER + ROW, "5,000 columns"),
    ],
    ids=["depth", "line", "expansion", "columns"],
)
def test_a_runaway_file_is_refused_in_bounded_memory(file, make, message):
    path = file(make())
    tracemalloc.start()
    try:
        with pytest.raises(InputError, match=f"input.csv.*: it has over .*{message}"):
            read("town_jobs", path)
        assert tracemalloc.get_traced_memory()[1] < 600e6
    finally:
        tracemalloc.stop()


@pytest.mark.parametrize("parquet", [False, True])
@pytest.mark.parametrize("limit", ["ROWS", "CELLS", "UNPACKED_BYTES"])
def test_each_limit_on_size(file, monkeypatch, limit, parquet):
    monkeypatch.setattr(limits, limit, 2)
    path = file(HEADER + ROW * 3)
    with pytest.raises(InputError, match="over 2 "):
        read("town_jobs", file(pd.read_csv(path).to_parquet()) if parquet else path)


def test_the_limit_on_the_horizon(file):
    with pytest.raises(InputError, match="at most 150 years"):
        load_project(file('name = "x"\nbase_year = 2020\nend_year = 2175'))
