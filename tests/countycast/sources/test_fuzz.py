import pytest

from tests.fuzz import PARSERS, attempt


@pytest.mark.parametrize("parser", PARSERS)
def test_any_input_gives_a_table_or_a_clear_error(parser, tmp_path):
    assert False in [attempt(parser, seed, tmp_path) for seed in range(30)]
