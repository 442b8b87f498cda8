import pytest

from countycast.core.errors import InputError
from tests.support import build, pick, rows, write_project

A, B = "0300100001", "0300100002"
TAZ = rows("taz households", [1, 10], [2, 30], [3, 60]).assign(geoid=A)
BLOCKS = rows("block taz share households", ["x", 1, 1, 40], ["y", 1, 0.25, 80], ["y", 2, 0.75, 80], ["z", 3, 1, 80])


def allocate(folder, table, value, start, end, settings="", towns=(A,), **inputs):
    """The stage alone, from given town totals. Returns the values by TAZ in both years, and the kinds recorded."""
    totals = rows(f"geoid year {value}", *([town, *pair] for town in towns for pair in ((2020, start), (2030, end))))
    given = {f"town_{table}": totals.assign(sector="mills", household_population=1e6)}
    tables = build(write_project(folder, f"base_year = 2020\nend_year = 2030\n[taz]\n{settings}", inputs, given))
    base, later = (pytest.approx(pick(tables[f"taz_{table}"], year=year)[value].tolist()) for year in (2020, 2030))
    return base, later, set(tables["adjustments"]["kind"])


@pytest.mark.parametrize(
    ("columns", "end", "expected", "recorded"),
    [
        ({}, 200, [20, 60, 120], set()),
        ({"developable_acres": [5, 3, 2]}, 200, [60, 60, 80], set()),
        ({"developable_acres": [5, None, 2]}, 200, [20, 60, 120], {"weights_fallback", "partly_blank"}),
        ({"developable_acres": [5, 3, 2], "households_per_acre": [20, 0, 50]}, 200, [60, 30, 110], set()),
        ({"developable_acres": 10, "weight": [0, 1, 0]}, 200, [10, 130, 60], set()),
        (
            {"developable_acres": [10, 4, 30], "households_per_acre": 5, "weight": [0, 1, 0]},
            200,
            [30, 50, 120],
            {"capped", "weights_fallback"},
        ),
        (
            {"developable_acres": [2, 2, 1], "households_per_acre": 10},
            300,
            [60, 100, 140],
            {"capped", "capacity_exceeded"},
        ),
        ({"developable_acres": [5, 3, 2], "weight": [1, 0, 0]}, 50, [5, 15, 30], set()),
    ],
)
def test_households(tmp_path, columns, end, expected, recorded):
    found = allocate(tmp_path, "households", "households", 100, end, taz=TAZ.assign(**columns))
    assert found == ([10, 30, 60], expected, recorded)


def test_blocks_are_split_by_share_and_scaled_to_the_town(tmp_path):
    base, _, recorded = allocate(
        tmp_path, "households", "households", 100, 100, taz=TAZ.drop(columns="households"), blocks=BLOCKS
    )
    assert (base, recorded) == ([30, 30, 40], {"scaled_far"})


def test_a_taz_that_spans_towns_has_a_row_in_each(tmp_path):
    taz = rows("taz geoid households", [1, A, 30], [1, B, 10], [2, A, 5], [3, B, 5])
    jobs = rows("taz sector jobs", [1, "mills", 80], [2, "mills", 40], [3, "mills", 80])
    base, _, recorded = allocate(tmp_path, "employment", "jobs", 100, 100, towns=(A, B), taz=taz, taz_jobs=jobs)
    assert (base, recorded) == ([60, 20, 40, 80], {"taz_split"})


@pytest.mark.parametrize(
    ("sector", "jobs", "start", "end", "expected"),
    [
        ("mills", [10, 30, 60], 100, 200, [20, 60, 120]),
        ("total", [1, 1, 2], 0, 100, [25, 25, 50]),
        ("mills", [0, 0, 0], 0, 100, [10, 30, 60]),
        ("mills", [10, 30, 60], 100, 70, [10, 20, 40]),
        ("mills", [10, 30, 60], 100, 4, [4, 0, 0]),
    ],
)
def test_jobs_grow_widely_and_decline_in_the_largest(tmp_path, sector, jobs, start, end, expected):
    inputs = {"taz": TAZ.assign(developable_acres=[5, 3, 2]), "taz_jobs": TAZ[["taz"]].assign(sector=sector, jobs=jobs)}
    assert allocate(tmp_path, "employment", "jobs", start, end, "decline_zones = 2", **inputs)[1] == expected


def test_decline_falls_on_twelve_by_default(tmp_path):
    taz = rows("taz jobs", *([f"{n:02d}", 10 + n] for n in range(14))).assign(geoid=A, sector="mills", households=1)
    later = allocate(tmp_path, "employment", "jobs", 231, 126, taz=taz, taz_jobs=taz)[1]
    assert later == [10, 11, *((10 + n) / 2 for n in range(2, 14))]


@pytest.mark.parametrize(
    ("inputs", "message"),
    [
        ({"taz": TAZ.assign(geoid=[A, A, B])}, rf"town {B} \(TAZ 3\) is not in town_households"),
        ({"taz": TAZ.assign(households=[1, None, 3])}, "TAZ 2 has no households"),
        ({"taz": TAZ.assign(weight=[1, None, 3])}, "TAZ 2 has no weight"),
        ({"taz": TAZ.assign(taz=["2.3031E+11", 2, 3])}, "lost digits"),
        ({"taz": TAZ[:2], "blocks": BLOCKS}, "TAZ 3 is not in taz"),
        ({"taz": TAZ, "blocks": BLOCKS.drop(2)}, "shares of block y add to 0.25"),
        ({"taz": TAZ, "blocks": BLOCKS.assign(households=[1, 2, 3, 4])}, "block y differ in households"),
        ({"taz": TAZ, "blocks": BLOCKS.assign(town=[B, None, None, A])}, f"no row for TAZ 1 in town {B}"),
    ],
)
def test_nothing_is_orphaned_or_lost(tmp_path, inputs, message):
    with pytest.raises(InputError, match=message):
        allocate(tmp_path, "households", "households", 100, 200, **inputs)


def test_jobs_of_an_unknown_taz_or_sector_are_not_dropped(tmp_path):
    for jobs, message in (([9, "mills", 5], "TAZ 9 is not in taz"), ([1, "mill", 5], 'Did you mean "mills"')):
        with pytest.raises(InputError, match=message):
            allocate(tmp_path, "employment", "jobs", 1, 2, taz=TAZ, taz_jobs=rows("taz sector jobs", jobs))


def test_a_town_without_tazs_is_reported(tmp_path):
    assert allocate(tmp_path, "households", "households", 100, 100, towns=(A, B), taz=TAZ)[2] == {"place_left_out"}


def test_a_taz_with_only_a_total_keeps_its_jobs(tmp_path):
    jobs = rows("taz sector jobs", [1, "mills", 40], [2, "total", 60])
    base, _, recorded = allocate(tmp_path, "employment", "jobs", 100, 100, taz=TAZ[:2], taz_jobs=jobs)
    assert (base, recorded) == ([40, 60], {"parent_sector_mix"})
    with pytest.raises(InputError, match='sectors of taz 1 exceed its "total"'):
        allocate(tmp_path, "employment", "jobs", 100, 100, taz=TAZ, taz_jobs=jobs.assign(taz=1, jobs=[40, 10]))


def test_missing_rows_and_unknown_columns_warn(tmp_path):
    assert allocate(tmp_path, "households", "households", 900, 900, taz=TAZ.assign(acres=1))[2] == {
        "scaled_far",
        "column_ignored",
    }
