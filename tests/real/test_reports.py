import pytest

from tests.reading import assert_lists, assert_picking_changes_the_charts, open_report
from tests.support import release_tables


@pytest.mark.parametrize(("project", "county"), [("maine-2018-full.toml", "23031"), ("us-2024.toml", "48301")])
def test_the_report_opens_offline_with_the_releases_figures(browser, published, project, county):
    out = published(project)
    tables = release_tables(out)
    assert tables["checks"].query("severity == 'error'")["success"].all()
    assert (out / "current" / "report.html").stat().st_size < 15e6
    with open_report(browser, out / "current") as page:
        assert_lists(page, "Population by county", tables["county_totals"], "population")
        assert_picking_changes_the_charts(page, tables["county_totals"], county)


def test_york_lists_its_towns(browser, published):
    out = published("york-2035.toml")
    with open_report(browser, out / "current") as page:
        assert_lists(page, "Population by town", release_tables(out)["town_totals"], "population")
