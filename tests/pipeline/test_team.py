import os
import subprocess

import sqlalchemy

from tests.servers import postgres
from tests.support import TOOLS, TOTALS, release_bytes, run_given, write_project


def test_two_dask_workers_and_postgresql_give_the_same_bytes_and_publish_nothing_unchecked(tmp_path):
    assert run_given(tmp_path, TOTALS) == 0
    with postgres() as address:

        def run():
            command = [TOOLS / "countycast", "run", tmp_path, "--out", tmp_path / "team", "--dask", "2"]
            settings = os.environ | {"COUNTYCAST_POSTGRES_URL": address}
            return subprocess.run(command, env=settings, capture_output=True, text=True)

        process = run()
        assert (process.returncode, process.stderr) == (0, "")
        assert release_bytes(tmp_path / "team") == release_bytes(tmp_path / "out")

        write_project(tmp_path, "base_year = 2020\nend_year = 2025", given={"county_totals": TOTALS[:3]})
        process = run()
        assert process.returncode == 1
        assert "geoid 03003, year 2025 (row missing)" in process.stderr
        assert len(list((tmp_path / "team" / "releases").iterdir())) == 1

        engine = sqlalchemy.create_engine(address.replace("postgresql", "postgresql+psycopg2"))
        with engine.connect() as database:
            statuses = database.scalars(sqlalchemy.text("SELECT status FROM runs ORDER BY id")).all()
        engine.dispose()
    assert statuses == ["SUCCESS", "FAILURE"]
