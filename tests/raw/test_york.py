import pandas as pd

from pipeline.cli import main
from tests.raw.york import assert_reproduces_the_study


def test_the_bundled_study_runs_offline(tmp_path):
    assert main(["run", "york-2035", "--out", str(tmp_path)]) == 0
    assert_reproduces_the_study({path.stem: pd.read_parquet(path) for path in (tmp_path / "current").glob("*.parquet")})
