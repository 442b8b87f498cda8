from types import SimpleNamespace

import dagster as dg
import pytest

from assets.build.builder import Builder
from assets.build.graph import JOB
from assets.build.plan import make_plan
from countycast.project.model import load_project
from countycast.release.freshness import unchanged_release
from pipeline import automation
from pipeline.definitions import build_definitions
from pipeline.instance import open_instance
from pipeline.lock import writing_to
from pipeline.runs import alive, close_dead_runs, run_tags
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


class Daemon:
    """Looks and runs when it is told to, on a clock of its own."""

    def __init__(self, folder, instance):
        self.project, self.out, self.instance = folder / "project.toml", folder / "out", instance
        self.totals, self.now, self.cursor = folder / "county_totals.csv", 0, None
        self.sensor = automation.refresh_sensor(self.builder())

    def builder(self):
        return Builder(make_plan(load_project(self.project)), self.out)

    def request(self):
        for _ in range(3):
            self.now += 20
            result = self.sensor(dg.build_sensor_context(self.instance, cursor=self.cursor))
            self.cursor = result.cursor
            if result.run_requests:
                return result.run_requests[0]
        return None

    def job(self):
        return build_definitions(self.builder()).resolve_job_def(JOB)

    def run(self, request):
        options = {"tags": request.tags, "asset_selection": request.asset_selection, "raise_on_error": False}
        return self.job().execute_in_process(instance=self.instance, **options).success

    def started(self, tags):
        return self.instance.add_run(dg.DagsterRun(JOB, tags=tags, status=dg.DagsterRunStatus.STARTING))


@pytest.fixture
def daemon(tmp_path, monkeypatch):
    assert run_given(tmp_path, TOTALS) == 0
    with open_instance(tmp_path / "out") as instance:
        daemon = Daemon(tmp_path, instance)
        monkeypatch.setattr(automation, "time", SimpleNamespace(time=lambda: daemon.now))
        yield daemon


def test_a_killed_run_is_tried_three_times_and_again_when_the_project_is_saved(daemon):
    TOTALS.assign(population=5100).to_csv(daemon.totals, index=False)
    for _ in range(3):
        run = daemon.started(daemon.request().tags)
        with alive(daemon.out, run.run_id):
            assert not daemon.request()
        (daemon.out / ".dagster" / "alive" / f"{run.run_id}.lock").touch()  # as a kill leaves it
    assert not daemon.request()
    assert [run.status.value for run in daemon.instance.get_runs()] == [*["FAILURE"] * 3, "SUCCESS"]

    daemon.project.touch()
    assert daemon.run(daemon.request())
    assert unchanged_release(daemon.project, daemon.out)
    assert not daemon.request()


@pytest.mark.parametrize("bad", [TOTALS[:3], TOTALS.assign(population="many")], ids=["suite", "file"])
def test_content_that_failed_is_not_tried_again(daemon, bad):
    bad.to_csv(daemon.totals, index=False)
    assert not daemon.run(daemon.request())
    assert not daemon.request()
    daemon.totals.touch()
    assert not daemon.request()


def test_a_waiting_run_does_not_read_a_file_that_has_changed_since(daemon):
    before = (daemon.out / "current").resolve()
    TOTALS.assign(population=5100).to_csv(daemon.totals, index=False)
    request = daemon.request()
    TOTALS.assign(population=5200).to_csv(daemon.totals, index=False)
    assert not daemon.run(request)
    assert (daemon.out / "current").resolve() == before
    assert daemon.run(daemon.request())


def test_an_edit_undone_after_its_run_loaded_it_is_not_published(daemon):
    before, text = (daemon.out / "current").resolve(), daemon.project.read_text()
    daemon.project.write_text(text.replace("test", "slip"))
    job = daemon.job()
    daemon.project.write_text(text)
    assert not job.execute_in_process(instance=daemon.instance, raise_on_error=False).success
    assert unchanged_release(daemon.project, daemon.out) == before


def test_only_this_folders_dead_runs_are_closed(daemon, tmp_path):
    runs = [daemon.started(tags) for tags in (run_tags(daemon.out), {}, run_tags(tmp_path / "other"))]

    def closed(**options):
        close_dead_runs(daemon.instance, daemon.out, **options)
        return [daemon.instance.get_run_by_id(run.run_id).is_finished for run in runs]

    with writing_to(daemon.out):
        assert closed() == [False, False, False]
    assert closed() == [True, False, False]
    assert closed(time_to_start=0) == [True, True, False]
