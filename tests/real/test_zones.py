import io
import zipfile

import pyproj
import pytest
import shapefile

from assets.build.plan import make_plan
from countycast.project.model import load_project
from tests.support import build, pick, zipped

DISTRICTS = "data/geo/tl_2020_44_vtd20.zip"


@pytest.fixture(scope="module")
def rhode_island(shared):
    return build(shared / "projects" / "rhode-island.toml")


def changed(shared, folder, tables, old, new):
    """The project's zones after an edit, from the towns that it has already."""
    text = (shared / "projects" / "rhode-island.toml").read_text().replace(old, new)
    (file := folder / "project.toml").write_text(text.replace('"../', f'"{shared.as_posix()}/'))
    kept = {name: table for name, table in tables.items() if not name.startswith(("taz", "boundaries"))}
    make_plan(load_project(file)).build_in_memory("taz_population", kept)
    return kept


def assert_zones_add_to_towns(tables):
    key = ["geoid", "year"]
    people = tables["taz_population"].set_index(key)[["household_population", "group_quarters"]].sum(axis=1)
    for parts, whole in (
        (people, tables["town_totals"].set_index(key)["population"]),
        (tables["taz_households"].set_index(key)["households"], tables["town_households"].set_index(key)["households"]),
    ):
        assert parts.groupby(key).sum().to_dict() == pytest.approx(whole.to_dict())


def test_every_block_is_placed_or_reported(rhode_island):
    assert len(rhode_island["town_blocks"]) == 25_181
    assert rhode_island["taz_households"]["taz"].nunique() == 423
    assert rhode_island["taz_census"][["population", "households"]].sum().tolist() == [1_052_567, 413_600]
    # Six empty slivers of 2010 lie just beyond the state line as it was drawn in 2020.
    outside = pick(rhode_island["adjustments"], kind="blocks_in_no_zone")
    assert (len(rhode_island["taz_blocks"]), outside["cell"].str.split().str[0].astype(int).sum()) == (25_175, 6)
    assert_zones_add_to_towns(rhode_island)


def test_state_plane_gives_the_same_zones(shared, rhode_island, tmp_path):
    feet = pyproj.CRS("EPSG:3438")
    convert = pyproj.Transformer.from_crs("EPSG:4269", feet, always_xy=True).transform
    with zipfile.ZipFile(shared / DISTRICTS) as archive:
        shp, dbf = (archive.read(f"tl_2020_44_vtd20.{ending}") for ending in ("shp", "dbf"))
    with shapefile.Writer(shp=(moved := io.BytesIO())) as writer:
        for shape in shapefile.Reader(shp=io.BytesIO(shp)).iterShapes():
            points = list(zip(*convert(*zip(*shape.points, strict=True)), strict=True))
            writer.poly([points[a:b] for a, b in zip(shape.parts, [*shape.parts[1:], None], strict=True)])
    members = {"z.shp": moved.getvalue(), "z.dbf": dbf, "z.prj": feet.to_wkt("WKT1_ESRI")}
    (tmp_path / "feet.zip").write_bytes(zipped(**members))
    tables = changed(shared, tmp_path, rhode_island, f"../{DISTRICTS}", "feet.zip")
    assert tables["taz_blocks"].equals(rhode_island["taz_blocks"])


def test_block_groups_need_no_outlines(shared, rhode_island, tmp_path):
    text = (shared / "projects" / "rhode-island.toml").read_text()
    rest = text[text.index("boundaries =") :]
    tables = changed(shared, tmp_path, rhode_island, rest, rest.split("\n", 1)[1].replace("boundaries", "block-groups"))
    assert "boundaries" not in tables
    assert len(tables["taz_blocks"]) == 25_181
    assert set(tables["taz_households"]["taz"]) == set(tables["census_blocks"]["block"].str[:12])
    assert_zones_add_to_towns(tables)
