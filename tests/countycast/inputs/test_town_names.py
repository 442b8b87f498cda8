import pandas as pd
import pytest

from countycast.core.errors import InputError
from tests.support import DEMO, build, copy_demo, read, rows

TOWNS = rows(
    "geoid name county_name",
    ["0300100001", "Lincoln town", "Alder County"],
    ["0300100002", "Lincoln plantation", "Alder County"],
    ["0300100003", "St. Agn\xe8s city", "Alder County"],
    ["0300300001", "Lincoln town", "Birch County"],
)


def codes(file, text):
    return read("town_zones", file(text), towns=TOWNS).sort_values("zone")["geoid"].tolist()


def test_names_are_matched_within_their_county(file):
    text = "Town,County,zone\nLINCOLN,Birch,a\nLincoln town,1,b\nLincoln,03001,c\nTown of Saint Agnes,,d\n"
    assert codes(file, text) == ["0300300001", "0300100001", "0300100002", "0300100003"]


def test_every_ambiguous_name_is_listed(file):
    with pytest.raises(InputError) as error:
        codes(file, "name,county,zone\nLincoln,Alder,a\nSt Agnes,Alder,b\n")
    assert "Lincoln, Alder is 0300100001 (Lincoln town) or 0300100002 (Lincoln plantation)" in str(error.value)
    with pytest.raises(InputError, match=r"Lincoln town is 0300100001 .* or 0300300001"):
        codes(file, "name,zone\nLincoln town,a\n")


def test_a_name_in_another_county_is_not_matched(file):
    with pytest.raises(InputError, match="no town named St Agnes, Birch"):
        codes(file, "name,county,zone\nSt Agnes,Birch,a\n")


def test_names_need_a_table_with_codes(file):
    with pytest.raises(InputError, match="names but no codes"):
        read("town_zones", file("name,zone\nLincoln,a\n"))


def test_a_project_can_list_its_towns_by_name(demo, tmp_path):
    project = copy_demo(tmp_path)
    names = demo["town_population"].groupby("geoid")["name"].last()
    for file in ("made-up-town-jobs.csv", "made-up-town-zones.csv", "made-up-taz.csv"):
        table = pd.read_csv(DEMO / file, dtype=str)
        table.assign(town=table.pop("geoid").map(names)).to_csv(project.with_name(file), index=False)
    pd.testing.assert_frame_equal(build(project)["taz_employment"], demo["taz_employment"])
