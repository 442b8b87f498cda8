import json

import pandas as pd
import pyarrow.parquet as pq
import pytest
import shapely

from pipeline.cli import main
from tests.reading import sheets
from tests.support import pick, release_tables

SECTORS = ["manufacturing", "recreation", "residual", "retail", "services"]


@pytest.fixture
def export(demo_run, tmp_path):
    def to(name, *flags):
        assert main(["export", str(demo_run.out), "--to", str(tmp_path / name), *flags]) == 0
        return tmp_path / name

    return to


def test_the_workbook_adds_up_and_the_zone_file_agrees_with_it(export, demo_run):
    book, tables = sheets(export("book.xlsx")), release_tables(demo_run.out)
    for measure in ("Population", "Households", "Jobs"):
        for part, whole, digits in (("TAZ", "town", 10), ("town", "county", 5), ("county", "state", 2)):
            parts, wholes = book[f"{measure} by {part}"], book[f"{measure} by {whole}"]
            by = ["Code", "Sector"] if measure == "Jobs" else ["Code"]
            sums = parts.assign(Code=parts["Code"].str[:digits]).groupby(by)[2034].sum()
            assert sums.to_dict() == wholes.set_index(by)[2034][sums.index].to_dict()
    counties = book["Population by county"][2034].tolist()
    assert counties == pytest.approx(pick(tables["county_totals"], year=2034)["population"].tolist(), abs=0.999)
    for title in ("Age and sex", "School ages", "Race"):
        assert pick(book[f"{title} by county"], Year=2034).groupby("Code")["Total"].sum().tolist() == counties
    assert pick(book["80% intervals by county"], Year=2034)["Population"].tolist() == counties

    zones = pd.read_csv(export("zones.csv", "--year", "2034"), dtype={"zone_id": str}).set_index("zone_id")
    assert list(zones) == ["TOTHH", "TOTPOP", "TOTEMP", *SECTORS, "HHPOP", "GQPOP"]
    assert (zones.dtypes == "int64").all()
    assert (zones[SECTORS].sum(axis=1) == zones["TOTEMP"]).all()
    assert zones["TOTPOP"].sum() == counties[0]
    assert zones["TOTHH"].to_dict() == book["Households by TAZ"].groupby("TAZ")[2034].sum().to_dict()
    jobs = pick(tables["taz_employment"], year=2034).groupby(["taz", "sector"])["jobs"].sum().unstack()
    assert (zones[SECTORS] - jobs).abs().max(axis=None) < 1


def test_towns_and_places_say_where_and_when_and_agree_with_the_workbook(export, demo_run):
    book, tables = sheets(export("book.xlsx")), release_tables(demo_run.out)
    towns, places = (
        pd.read_csv(export(f"{level}.csv", "--level", level, "--year", "2034"), dtype=str)
        for level in ("town", "place")
    )
    assert list(towns)[:-3] == ["geoid", "name", "TOTHH", "TOTPOP", "TOTEMP", *SECTORS]
    assert list(towns)[-3:] == ["county_geoid", "county_name", "year"]
    assert towns.iloc[-1, -3:].tolist() == ["07003", tables["county_totals"]["name"].iloc[-1], "2034"]
    assert list(places) == ["geoid", "name", "TOTPOP", "state_geoid", "state_name", "year"]
    people = places["TOTPOP"].astype(int).tolist()
    assert people == pytest.approx(pick(tables["place_totals"], year=2034)["population"].tolist(), abs=0.999)
    assert people == book["Population by city"][2034].tolist()
    assert places["TOTPOP"][0] == towns["TOTPOP"][0]  # that city is the whole of that town
    for word, table in (("town", "town_totals"), ("city", "place_totals")):
        intervals = book[f"80% intervals by {word}"]
        assert pick(intervals, Year=2034)["Population"].tolist() == book[f"Population by {word}"][2034].tolist()
        assert intervals["High"].tolist() == pytest.approx(tables[table]["high"].tolist(), abs=1)
    features = json.loads(export("places.geojson", "--level", "place", "--year", "2034").read_text())["features"]
    assert [feature["properties"]["TOTPOP"] for feature in features if feature["geometry"]] == people


def test_columns_can_be_renamed(export):
    header = export("zones.csv", "--rename", "zone_id=TAZ", "retail=RETEMPN").read_text().splitlines()[0]
    assert header == "TAZ,TOTHH,TOTPOP,TOTEMP,manufacturing,recreation,residual,RETEMPN,services,HHPOP,GQPOP"


def test_gis_files_hold_the_same_rows_with_outlines(export):
    zones = pd.read_csv(export("zones.csv"), dtype={"zone_id": str}).to_dict("records")
    features = json.loads(export("zones.geojson").read_text())["features"]
    assert [feature["properties"] for feature in features] == zones
    assert all(shapely.geometry.shape(feature["geometry"]).exterior.is_ccw for feature in features)
    towns = pq.read_table(export("towns.parquet", "--level", "town"))
    assert json.loads(towns.schema.metadata[b"geo"])["columns"]["geometry"]["geometry_types"] == ["Polygon"]
    assert shapely.is_valid(shapely.from_wkb(towns["geometry"].to_pylist())).tolist() == [True] * 13
    assert towns["TOTEMP"].null_count == 0  # blocks give every town jobs


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (["z.pdf"], ".xlsx for a workbook"),
        (["z.xlsx", "--year", "2034"], "holds every year"),
        (["z.csv", "--year", "2035"], "2024, 2029, 2034, 2039, 2044"),
        (["z.csv", "--rename", "TOTH=x"], 'Did you mean "TOTHH"'),
        (["z.csv", "--rename", "retail=TOTHH"], "two columns"),
        (["out/current/z.csv"], "a release never changes"),
    ],
)
def test_bad_usage_writes_nothing(demo_copy, tmp_path, capsys, arguments, message):
    assert main(["export", str(demo_copy[1]), "--to", str(tmp_path / arguments[0]), *arguments[1:]]) == 2
    assert message in capsys.readouterr().err
    assert not (tmp_path / arguments[0]).exists()


def test_an_altered_release_is_not_exported(demo_copy, tmp_path):
    (demo_copy[1] / "current" / "town_totals.parquet").write_bytes(b"x")
    assert main(["export", str(demo_copy[1]), "--to", str(tmp_path / "book.xlsx")]) == 1
