import json

import pytest
import shapely

from countycast.core.errors import InputError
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
