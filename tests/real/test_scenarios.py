"""The RPA extension. The paper's figures are from Zarnoch and others (2010), Table 2."""

import pytest

from tests.support import pick


def test_rpa_2060(run):
    tables = run("rpa-2060.toml")
    last = pick(tables["county_scenarios"], scenario="A1", year=2060)
    assert (len(last), last["population"].sum()) == (3135, pytest.approx(447_308_000, abs=0.01))
    assert tables["scenario_factors"]["additivity"].round(3).tolist() == [0.085, 0.140, 0.022, 0.187, 0.035, 0.090]
    neither = pick(tables["scenario_comparison"], dampened=False, additive=False).query("year > 2030")["population"]
    assert (neither / 1000).tolist() == pytest.approx([377_730, 391_875, 406_020, 420_165, 434_311, 448_456], abs=3)
