"""Warnings about made-up towns, from the suite to the words."""

import io

import pandas as pd

from countycast.core.ledger import Kind, Ledger, redact
from countycast.core.place_counts import count_places
from countycast.core.release_tables import CHECKS
from countycast.project.stages import KINDS
from countycast.report.levels import Names
from countycast.report.remedies import REMEDIES
from countycast.report.warnings import notices
from countycast.report.workbook import workbook
from countycast.towns.settings import Towns
from expectations.checking.runner import run_suite
from expectations.checking.suite import Scope
from expectations.towns import plausible_town_size, town_growth
from tests.support import grid, rows
from tests.warnings_sheet import warnings_sheet

CODES = [f"03001{n:05d}" for n in range(30)]
NAMES = ["=1+1", *(f"Made up {n} town" for n in range(1, 29)), "Lakeside city (pt.)"]
YEARS = [2020, 2025, 2030]


def release(suite=None, ledger=None, method="share-trend"):
    towns = grid(geoid=CODES, year=YEARS)
    towns["name"] = towns["geoid"].map(dict(zip(CODES, NAMES, strict=True)))
    towns["population"] = (10_000 + 100 * (towns.index // 3)) * towns["year"].map({2020: 1, 2025: 0.5, 2030: 0.2})
    scope = Scope(YEARS, [], towns=Towns.model_construct(method=method))
    found = run_suite(suite, "town_totals", {"town_totals": towns}, lambda: scope) if suite else []
    return {
        "town_totals": towns,
        "county_totals": grid(geoid="03001", year=YEARS, name="Alder County", population=1e6),
        "checks": CHECKS.conform(pd.DataFrame(found, columns=CHECKS.names)),
        "adjustments": (ledger or Ledger()).frame(),
    }


def test_a_warning_names_the_largest_losses_and_the_remedy_for_the_method():
    (notice,) = notices(release(plausible_town_size))
    assert notice.finding(2) == (
        "30 towns lose over half their people by 2030, such as Lakeside in Alder County (12,900 to 2,580) and "
        "Made up 28 (12,800 to 2,560)."
    )
    assert notice.remedy == (
        'share-trend carries a falling share on without limit. Set method = "damped-share", or give town_limits.'
    )
    (damped,) = notices(release(plausible_town_size, method="damped-share"))
    assert "damped-share" not in damped.remedy


def test_a_place_counts_once_with_its_worst_step():
    (notice,) = notices(release(town_growth))
    assert notice.problem == "30 towns grow or shrink by over 6% a year"
    assert notice.cases[0].figures == "5,000 in 2025 to 2,000 in 2030"


def test_the_sheet_lists_every_place_and_keeps_text_as_text():
    tables = release(plausible_town_size)
    told, cases = warnings_sheet(io.BytesIO(workbook({}, {}, tables, Names(tables, 1), "Made up", {})))
    assert told[1].startswith("30 towns lose over half their people by 2030. share-trend")
    assert cases["Code"].tolist() == CODES[::-1]
    assert cases.iloc[-1].tolist() == [1, "=1+1", "Alder County", CODES[0], "10,000 to 2,000"]


def test_a_check_without_advice_is_told_from_its_failing_keys():
    tables = release(plausible_town_size)
    (own,) = notices(tables | {"checks": tables["checks"].assign(problem=None, remedy=None, places=None)})
    (old,) = notices(tables | {"checks": tables["checks"].drop(columns=["problem", "remedy", "places"])})
    expected = "but 30 of 30 rows fail, such as Lakeside in Alder County (start 12900, end 2580)."
    assert own.finding(1) == old.finding(1) == f"Town totals: expected no town to halve, {expected}"
    assert not own.remedy
    assert "Run the project again" in old.remedy


def test_adjustments_name_places_and_keep_secrets():
    ledger = Ledger("taz", "taz_employment")
    ledger.record(
        Kind.CAPACITY_EXCEEDED, [CODES[1], CODES[2], CODES[2]], ["2030", "2025", "2030"], 100, [150, 120, 900]
    )
    ledger.record(Kind.FLOORED, CODES[3])
    tables = release(ledger=ledger)
    (notice,) = notices(tables)
    assert notice.finding(2) == (
        "TAZ employment: The whole town is full, so its TAZs exceed their capacity. This concerns 2 towns: "
        "Made up 2 (2030: 100 to 900) and Made up 1 (2030: 100 to 150)."
    )
    assert "developable_acres" in notice.remedy
    (secret,) = notices(tables | {"adjustments": redact(tables["adjustments"], ["taz_employment"])})
    assert secret.finding(2).endswith("capacity. Where is confidential.")
    assert not secret.cases


def test_every_adjustment_that_warns_has_a_remedy():
    warning = rows("kind detail", *((kind.name.lower(), kind.detail) for kind in KINDS if kind.warning))
    assert set(REMEDIES) <= set(warning["kind"])
    tables = release()
    found = notices(tables | {"adjustments": tables["adjustments"].reindex(warning.index).assign(
        **warning, warning=True, table="", geoid="", cell=""
    )})  # fmt: skip
    assert len(found) == len(warning)
    assert [notice.problem for notice in found if not notice.remedy] == []


def test_places_are_counted_by_level():
    assert count_places(["all", "03", "03001", "03003"]) == "2 counties, 1 state and the whole area"
