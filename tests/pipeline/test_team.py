import os
import subprocess

import pandas as pd
import sqlalchemy

from tests.servers import dask_scheduler, postgres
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


def test_two_projects_at_once_on_one_scheduler_each_publish_their_own_release(tmp_path):
    people = {tmp_path / "east": 5100, tmp_path / "west": 5200}
    with dask_scheduler(TOOLS, workers=1) as address:
        runs = []
        for folder, count in people.items():
            folder.mkdir()
            totals = TOTALS.assign(population=count)
            write_project(folder, "base_year = 2020\nend_year = 2025", given={"county_totals": totals})
            runs.append(
                subprocess.Popen([TOOLS / "countycast", "run", folder, "--out", folder / "out", "--dask", address])
            )
        assert [run.wait() for run in runs] == [0, 0]
    for folder, count in people.items():
        assert set(pd.read_parquet(folder / "out" / "current" / "county_totals.parquet")["population"]) == {count}
