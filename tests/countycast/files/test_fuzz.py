import pytest

from countycast.core.errors import InputError
from tests.fuzz import PARSERS, attempt
from tests.support import DEMO, read


@pytest.mark.parametrize("parser", PARSERS)
def test_any_input_gives_a_table_or_a_clear_error(parser, tmp_path):
    assert False in [attempt(parser, seed, tmp_path) for seed in range(30)]


def test_an_endless_number_in_a_label_names_no_age(file):
    text = (DEMO / "made-up-np2023_d1_mid.csv").read_text().replace("POP_7,", f"POP_{'9' * 5000},")
    with pytest.raises(InputError, match="POP_7 is missing"):
        read("national_projection", file(text))
