"""The zone file's rows."""

import io

import pandas as pd
import pyarrow.parquet as pq
import shapely

from countycast.report import gis, notes
from countycast.report.counts import whole_counts
from countycast.report.levels import measures, place_names
from countycast.report.zone_file import zone_table
from tests.support import grid

TOWNS = grid(geoid=["0300100001", "0300100002"], year=2030, name="Made up", population=500.0)


def test_a_town_without_job_data_is_empty_and_not_zero():
    tables = {"town_totals": TOWNS, "town_employment": TOWNS[:1].assign(sector="mills", jobs=40.0)}
    found = measures(tables)
    table = zone_table(whole_counts(found)[0], "town", 2030, place_names(tables, found))
    written = gis.geoparquet(table, pd.Series([shapely.box(0, 0, 1, 1)] * 2), "Made up")
    assert pq.read_table(io.BytesIO(written))["TOTEMP"].to_pylist() == [40, None]


def test_zones_that_cover_part_of_a_town_hold_only_their_own_people_and_say_so():
    zone = TOWNS[:1].assign(taz="1", households=50.0, household_population=120.0, group_quarters=30.0)
    tables = {"town_totals": TOWNS, "taz_households": zone, "taz_population": zone}
    found = measures(tables)
    counts, remarks = whole_counts(found, partly=True)
    table = zone_table(counts, "taz", 2030, place_names(tables, found))
    assert table.to_dict("records") == [{"zone_id": "1", "TOTHH": 50, "TOTPOP": 150, "HHPOP": 120, "GQPOP": 30}]
    assert remarks == []
    assert "150 of its 1,000 people" in notes.outside_tazs(found, 2030)
