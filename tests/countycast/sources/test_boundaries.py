import json

import pyproj
import pytest
import shapely

from countycast.core.errors import InputError
from countycast.core.ledger import Ledger
from countycast.files.paths import InputFile
from countycast.inputs.zones import read_zone_outlines
from tests.support import read, shape_files, zipped


def square(west, size=1):
    return [[west, 40], [west, 40 + size], [west + size, 40 + size], [west + size, 40], [west, 40]]


def geojson(*features, kind="Polygon"):
    listed = [{"properties": fields, "geometry": {"type": kind, "coordinates": [ring]}} for fields, ring in features]
    return json.dumps({"type": "FeatureCollection", "features": listed})


def areas(frame):
    return {(row.level, row.code): shapely.from_wkb(row.geometry).area for row in frame.itertuples()}


def test_codes_are_found_restored_recoded_and_limited_to_the_states(file):
    content = geojson(
        ({"GEO_ID": "0500000US03001"}, square(0)),
        ({"STATEFP": "3", "COUNTYFP": "3"}, square(1)),
        ({"GEOID": 300500010}, square(2)),
        ({"TAZID": 7.0, "geoid": "0300500010"}, square(3)),
        ({"geoid": "07001"}, square(4)),
    )
    frame = read("boundaries", file(content), recodes={"03003": "03001"}, states=["03"])
    assert areas(frame) == {("county", "03001"): 2, ("town", "0300500010"): 1, ("taz", "7"): 1}


def test_a_place_is_known_by_its_seven_digits_and_does_not_move_with_a_county(file):
    content = geojson(
        ({"GEOID": "0300300"}, square(0)),
        ({"GEOID": 300400}, square(1)),
        ({"STATEFP": "03", "COUNTYFP": "001", "PLACEFP": "500"}, square(2)),
        ({"GEO_ID": "1600000US0300600"}, square(3)),
        ({"GEOID": "0700100"}, square(4)),
    )
    frame = read("boundaries", file(content), recodes={"03003": "03001"}, states=["03"])
    assert areas(frame) == {("place", f"0300{n}00"): 1 for n in (3, 4, 5, 6)}


def test_a_zipped_shapefile_keeps_its_holes(file):
    assert areas(read("boundaries", file(zipped(**shape_files())))) == {("county", "03001"): 15}


@pytest.mark.parametrize(
    ("content", "message"),
    [
        (geojson(({"name": "x"}, square(0))), "feature 1: none of its fields .name. is the code"),
        (geojson(({"GEOID20": "0300100", "PUMACE20": "00100"}, square(0))), "is the code of a county, town, place"),
        (geojson(({"taz": 1}, square(500_000))), "not in longitude and latitude"),
        (geojson(({"taz": 1}, square(0)), kind="MultiLineString"), "encloses no area"),
        (geojson(({"taz": 1}, square(0)))[:-20], "damaged or cut short"),
        (shape_files()["tl.shp"], "Zip the two together"),
        ("geoid,year\n03001,2020\n", "not a file of boundaries"),
    ],
    ids=range(7),
)
def test_the_wrong_file(file, content, message):
    with pytest.raises(InputError, match=message):
        read("boundaries", file(content))


def stating(system, content):
    return json.dumps(json.loads(content) | {"crs": {"type": "name", "properties": {"name": system}}})


def test_a_stated_coordinate_system_is_converted(file):
    # UTM zone 19 has its false easting on 69 degrees west, and its origin on the equator.
    content = geojson(({"taz": 1}, [[500_000, 0], [500_000, 1_000], [501_000, 0], [500_000, 0]]))
    (outline,) = read("boundaries", file(stating("urn:ogc:def:crs:EPSG::26919", content)))["geometry"]
    assert shapely.from_wkb(outline).bounds == pytest.approx((-69, 0, -68.99101, 0.00905), abs=1e-5)
    with pytest.raises(InputError, match="coordinate system, 'my grid', is unknown"):
        read("boundaries", file(stating("my grid", content)))


def test_degrees_under_an_old_label_stay_as_they_are(file):
    members = shape_files() | {"tl.prj": pyproj.CRS("EPSG:3438").to_wkt("WKT1_ESRI")}
    assert areas(read("boundaries", file(zipped(**members)))) == {("county", "03001"): 15}


def test_a_named_field_makes_zones_and_leaves_counties_that_share_it(file):
    contents = {
        "z.json": geojson(({"GEOID": 10001}, square(0)), ({"GEOID": 7}, square(1))),
        "c.json": geojson(({"GEOID": "03001"}, square(0, 2))),
    }
    files = [InputFile(file(content, name), name) for name, content in contents.items()]
    found = read_zone_outlines(files, Ledger(), {}, ["03"], None, "geoid")
    assert areas(found) == {("county", "03001"): 4, ("taz", "10001"): 1, ("taz", "7"): 1}
    with pytest.raises(InputError, match='no outline has the field "geoidd"'):
        read_zone_outlines(files, Ledger(), {}, ["03"], None, "geoidd")
