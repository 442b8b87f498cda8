from countycast.report.dictionary import data_dictionary
from raw.make_demo.__main__ import write_demo
from tests.support import DEMO, ROOT, pick


def test_the_demo_is_what_its_generator_writes_and_under_a_megabyte(tmp_path):
    write_demo(tmp_path)
    bundled = {path.name: path.read_bytes() for path in DEMO.glob("made-up-*")}
    assert {path.name: path.read_bytes() for path in tmp_path.iterdir()} == bundled, "run: make generated"
    assert sum(map(len, bundled.values())) < 1_000_000


def test_the_data_dictionary_is_current():
    assert (ROOT / "docs" / "tables.md").read_text() == data_dictionary(), "run: make generated"


def test_the_demo_has_a_college_county_a_tiny_county_and_withheld_cells(demo):
    assert pick(demo["county_rates"], geoid="03003")["college"].sum() > 5000
    assert pick(demo["county_totals"], geoid="03005")["population"].max() < 1000
    assert {"state_rate", "nation_rate", "withheld_estimated"} <= set(demo["adjustments"]["kind"])
    assert demo["county_totals"]["name"].str.contains("made up").all()


def test_the_demo_has_blocks_capacity_and_a_shrinking_sector(demo):
    assert (demo["blocks"]["share"] < 1).any()
    assert {"capped", "capacity_exceeded", "jobs_estimated", "taz_split"} <= set(demo["adjustments"]["kind"])
    manufacturing = pick(demo["taz_employment"], sector="manufacturing").groupby("year")["jobs"].sum()
    assert (manufacturing.diff().dropna() < 0).all()
