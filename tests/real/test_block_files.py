"""Census blocks and their jobs, in the Census Bureau's own files."""

from countycast.core.ledger import Ledger
from countycast.households.blocks import town_blocks
from tests.support import pick, read


def test_the_prototype_redistricting_file(shared):
    blocks = read("census_blocks", *(shared / "data" / "census" / "pl_prototype").iterdir())
    assert len(blocks) == 569
    assert blocks[["population", "households", "group_quarters"]].sum().tolist() == [29_225, 10_111, 995]


def test_washingtons_lodes(shared):
    jobs = read("block_jobs", shared / "data" / "lodes" / "wa_wac_S000_JT00_2021.csv.gz")
    assert (pick(jobs, year=2021)["jobs"].sum(), jobs["block"].nunique()) == (3_234_337, 52_089)


def test_every_block_of_rhode_island_lies_in_one_of_its_39_towns(shared):
    blocks = read("census_blocks", shared / "data" / "plain" / "rhode_island_blocks_2010.csv.gz")
    towns = read("town_population", shared / "data" / "towns" / "sub-est2024" / "sub-est2024_44.csv.gz")
    people = pick(towns, year=2024).set_index("geoid")["population"]
    ledger = Ledger()
    placed = town_blocks(blocks, people, ledger, {}, whole_counties=True)
    assert (len(placed), placed["geoid"].nunique()) == (25_181, 39)
    assert placed[["population", "households"]].sum().tolist() == [1_052_567, 413_600]
    assert not ledger.frame()["warning"].any()
