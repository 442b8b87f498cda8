from types import SimpleNamespace

import dagster as dg

from assets.build.builder import Builder
from assets.build.plan import make_plan
from countycast.project.model import load_project
from pipeline import automation
from pipeline.instance import open_instance
from tests.support import TOTALS, run_given


def test_one_run_starts_once_changed_content_has_stayed_still(tmp_path, monkeypatch):
    assert run_given(tmp_path, TOTALS) == 0
    clock, file = SimpleNamespace(now=0, cursor=None), tmp_path / "county_totals.csv"
    monkeypatch.setattr(automation, "time", SimpleNamespace(time=lambda: clock.now))
    sensor = automation.refresh_sensor(Builder(make_plan(load_project(tmp_path / "project.toml")), tmp_path / "out"))

    with open_instance(tmp_path / "out") as instance:

        def runs(*waits):
            started = 0
            for wait in waits:
                clock.now += wait
                result = sensor(dg.build_sensor_context(instance, cursor=clock.cursor))
                if isinstance(result, dg.SensorResult):
                    clock.cursor, started = result.cursor, started + len(result.run_requests or ())
            return started

        assert runs(0, 20, 20) == 0
        file.touch()
        assert runs(0, 20, 20) == 0

        content = TOTALS.assign(population=5100).to_csv(index=False)
        for copied in range(20, len(content), 15):
            file.write_text(content[:copied])
            assert runs(10) == 0
        file.write_text(content)
        assert [runs(10), runs(10), runs(10), runs(20, 20)] == [0, 0, 1, 0]

        (tmp_path / "project.toml").write_text((tmp_path / "project.toml").read_text().replace("test", "trial"))
        assert runs(0, 20, 20) == 1
