import numpy as np
import pytest

from pipeline.cli import main
from tests.raw.york import assert_reproduces_the_study
from tests.reading import assert_lists, assert_picking_changes_the_charts, open_report
from tests.servers import chromium
from tests.support import release_tables
from tests.warnings_sheet import warnings_sheet


@pytest.mark.parametrize(("project", "county"), [("maine-2018-full.toml", "23031"), ("us-2024.toml", "48301")])
def test_the_report_opens_offline_with_the_releases_figures(published, project, county):
    out = published(project)
    tables = release_tables(out)
    assert tables["checks"].query("severity == 'error'")["success"].all()
    assert (out / "current" / "report.html").stat().st_size < 15e6
    with chromium() as browser, open_report(browser, out / "current") as page:
        assert_lists(page, "Population by county", tables["county_totals"], "population")
        assert_picking_changes_the_charts(page, tables["county_totals"], county)


def test_the_workbook_warns_that_share_trend_empties_castine(published, tmp_path):
    assert main(["export", str(published("maine-2018-full.toml")), "--to", str(tmp_path / "book.xlsx")]) == 0
    told, cases = warnings_sheet(tmp_path / "book.xlsx")
    (castine,) = cases[cases["Place"].eq("Castine") & cases["Figures"].str.fullmatch(r"[\d,]+ to 0")].itertuples()
    assert castine.County == "Hancock County"
    assert "emptied" in told[castine.Warning]
    assert 'Set method = "damped-share"' in told[castine.Warning]


def test_york_2035(published):
    out = published("york-2035.toml")
    tables = release_tables(out)
    assert_reproduces_the_study(tables)
    assert tables["taz_households"]["taz"].nunique() == 143
    with chromium() as browser, open_report(browser, out / "current") as page:
        assert_lists(page, "Population by town", tables["town_totals"], "population")


def test_us_2024(run):
    counties = run("us-2024.toml")["county_scenarios"]
    assert counties.groupby(["scenario", "year"]).size().to_dict() == {
        (scenario, year): 3144 for scenario in ("high", "low", "mid") for year in range(2024, 2075, 5)
    }
    awkward = {"48301", "15005", "02063", "08014", *(f"09{n}" for n in range(110, 191, 10))}
    assert awkward <= set(counties["geoid"])
    assert np.isfinite(counties["population"]).all()
    assert (counties["population"] >= 0).all()
