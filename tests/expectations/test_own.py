"""What a saved suite may hold. Every suite here is made up and harmless."""

import json

import great_expectations as gx
import pytest
from great_expectations.expectations.row_conditions import Column

from countycast.core.errors import InputError
from countycast.files.paths import InputFile
from countycast.project.stages import PUBLISHED
from expectations.own.allowed import ALLOWED
from expectations.own.suites import read_suite
from tests.support import grid

TABLE = PUBLISHED["town_totals"]
A, B = "0300100001", "0300100002"
ROWS = grid(geoid=[A, B], year=[2020, 2025], name="Made up").assign(population=[40.0, 45, 60, 55])
CEILING = {"column": "population", "max_value": 50}
BETWEEN = "expect_column_values_to_be_between"


def read(folder, saved):
    (folder / "s.json").write_text(saved if isinstance(saved, str) else json.dumps(saved))
    return read_suite(InputFile(folder / "s.json", "s.json"), TABLE, "error", "own_s")


def run(folder, expectations):
    """Through the JSON that Great Expectations itself saves."""
    gx.get_context(mode="ephemeral")
    saved = gx.ExpectationSuite("made up", expectations=expectations).to_json_dict()
    return read(folder, saved).run({TABLE.name: ROWS}, lambda: None)


def test_every_allowed_expectation_is_evaluated(tmp_path):
    expectations = []
    for kind, form in ALLOWED.items():
        column = "population" if form.sort == "number" else "geoid"
        samples = {"column": column, "column_A": "year", "column_B": "population", "value_set": [A], "value": 4}
        samples |= {"column_list": ["year", "population"], "regex": r"^(03|04)\d{8}$", "sum_total": 2060}
        arguments = {name: samples[name] for name in form.needs} | (
            {"max_value": 1} if "max_value" in form.takes else {}
        )
        expectations.append(getattr(gx.expectations, kind.title().replace("_", ""))(**arguments))
    rows = dict(zip(ALLOWED, run(tmp_path, expectations), strict=True))
    assert not [kind for kind, row in rows.items() if "not be evaluated" in row["observed"]]
    assert rows["expect_column_sum_to_be_between"]["observed"] == "found 200.0"
    assert rows["expect_column_distinct_values_to_equal_set"]["observed"] == f"found 1 unexpected ({B})"
    assert rows["expect_column_values_to_match_regex"]["success"]
    assert not rows["expect_column_values_to_not_match_regex"]["success"]


def test_conditions_choose_rows_without_a_query(tmp_path, monkeypatch):
    monkeypatch.delattr(type(ROWS), "query")
    conditions = {
        "1 of 2": Column("year") == 2020,
        "0 of 1": (Column("year") > 2020) & Column("geoid").is_in([A]),
        "2 of 3": (Column("year") == 2020) | Column("geoid").is_not_in([A]),
        "2 of 4": Column("name").is_not_null(),
    }
    between = gx.expectations.ExpectColumnValuesToBeBetween
    rows = run(tmp_path, [between(**CEILING, row_condition=condition) for condition in conditions.values()])
    assert [row["observed"] for row in rows] == [f"{count} rows fail" for count in conditions]
    assert rows[0]["expectation"] == "population values to be at most 50 where year == 2020"


def test_the_same_expectation_twice_has_two_rows(tmp_path):
    suite = read(tmp_path, {"expectations": [{"type": BETWEEN, "kwargs": CEILING}] * 2})
    assert len({row["expectation"] for row in suite.run({TABLE.name: ROWS}, lambda: None)}) == 2


def matching(regex):
    return "expect_column_values_to_match_regex", {"column": "name", "regex": regex}


@pytest.mark.parametrize(
    ("kind", "arguments", "words"),
    [
        (BETWEEN, CEILING | {"row_condition": "year > 0", "condition_parser": "pandas"}, "is a query"),
        (BETWEEN, CEILING | {"row_condition": {"type": "pass_through", "pass_through_filter": "year"}}, "is a query"),
        (BETWEEN, CEILING | {"row_condition": {"type": "nullity", "column": {"name": "1 + 1"}}}, "no column"),
        (BETWEEN, CEILING | {"max_value": {"$PARAMETER": "1 + 1"}}, "suite parameter"),
        (BETWEEN, CEILING | {"max_value": "50"}, "finite number"),
        (BETWEEN, CEILING | {"min_value": 51}, "min_value the lower"),
        (BETWEEN, CEILING | {"windows": []}, "'windows' is not allowed"),
        (BETWEEN, CEILING | {"column": "populaton"}, 'Did you mean "population"'),
        (BETWEEN, {"column": "population"}, "give min_value"),
        ("unexpected_rows_expectation", {"unexpected_rows_query": "SELECT 1"}, "no query"),
        ("expect_table_row_count_to_equal_other_table", {"other_table_name": "a"}, "other table"),
        ("expect_my_own_class", {}, "custom class"),
        ("expect_column_values_to_not_be_in_set", {"column": "geoid", "value_set": [300100001]}, "text in quotes"),
        *((*matching(regex), "without end") for regex in ("(ab)+", r"(a)\1", "(?=a)", "a*b*c*d*", "a{999}", "a" * 201)),
        (*matching("a("), "not a regex"),
    ],
)
def test_anything_else_is_refused(tmp_path, kind, arguments, words):
    with pytest.raises(InputError, match=rf"^s\.json: expectation 1: .*{words}"):
        read(tmp_path, {"expectations": [{"type": kind, "kwargs": arguments}]})


@pytest.mark.parametrize(
    ("saved", "words"),
    [
        ("{", "not valid JSON"),
        pytest.param("[" * 5000, "not valid JSON", id="deep"),
        pytest.param(" " * (2 << 20), "bytes", id="large"),
        ({"expectations": []}, "no expectations"),
        ({"expectations": [{"expectation_type": BETWEEN, "kwargs": CEILING}]}, "1.x"),
        ({"expectations": [{"type": BETWEEN, "kwargs": CEILING}] * 201}, "over 200 expectations"),
        ({"expectations": [{"type": BETWEEN, "kwargs": CEILING}], "suite_parameters": {"a": 1}}, "suite parameters"),
    ],
)
def test_a_file_that_is_no_plain_suite_is_refused(tmp_path, saved, words):
    with pytest.raises(InputError, match=rf"^s\.json: .*{words}"):
        read(tmp_path, saved)
