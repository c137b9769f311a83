"""Jobs on a real Dask scheduler and workers, on this machine's loopback address."""

import os
import shutil
import signal
import subprocess
import sys
import time
from contextlib import ExitStack
from pathlib import Path

import pytest

import boundary_model
from boundary_model.faults import ClusterError
from boundary_model.runner import Runner
from tests.support.addition_studies import block, farm, write_blocks, write_sites
from tests.support.commands import COMMAND
from tests.support.option_studies import write_random_options
from tests.support.same_results import assert_same
from tests.support.studies import GAS, WIND, write_rows, write_study

distributed = pytest.importorskip("distributed")

PACKAGE = Path(boundary_model.__file__).parent
LOOPBACK = ["--host", "127.0.0.1", "--no-dashboard", "--dashboard-address", "127.0.0.1:0"]
WITHOUT_PACKAGE = "import sys; sys.modules['boundary_model'] = None"


class Cluster(ExitStack):
    """Its processes start in an empty folder, and its scheduler cannot import the package."""

    def __init__(self, home):
        super().__init__()
        self._home = home
        self._workers = 0

    def __enter__(self):
        self.scheduler = self._start("scheduler", "--port", "0", first=WITHOUT_PACKAGE)
        file = str(self._home / "address")
        self.client = distributed.Client(scheduler_file=file, timeout=120, set_as_default=False)
        self.callback(self.client.close)
        self.address = self.client.scheduler.address
        return self

    def add_worker(self, threads=1, package=PACKAGE, first="pass"):
        worker = self._start("worker", "--nthreads", str(threads), "--no-nanny", package=package, first=first)
        self._workers += 1
        self.client.wait_for_workers(self._workers, timeout=120)
        return worker

    def _start(self, *arguments, first, package=PACKAGE):
        script = f"{first}; from dask.__main__ import main; main()"
        command = [sys.executable, "-c", script, *arguments, *LOOPBACK, "--scheduler-file", "address"]
        environment = os.environ | {"PYTHONPATH": str(package.parent)}
        process = subprocess.Popen(command, cwd=self._home, env=environment, stderr=subprocess.DEVNULL)
        self.enter_context(process)
        self.callback(process.kill)
        return process


@pytest.fixture
def cluster(tmp_path_factory):
    with Cluster(tmp_path_factory.mktemp("cluster")) as started:
        yield started


@pytest.fixture(scope="module")
def threaded(tmp_path_factory):
    """The address of a cluster whose one worker has four threads."""
    with Cluster(tmp_path_factory.mktemp("threaded")) as started:
        started.add_worker(threads=4)
        yield started.address


def write_weather_study(folder):
    settings = {"synthetic_years": 1, "samples": 2, "firm_capacity": False, "demand_shift_mw": 0}
    site = {"latitude": 57, "longitude": -4}
    turbine = {"capacity_mw": 1000, "turbine": "onshore_classic", "hub_height_m": 75}
    write_study(folder, {"wind": [0.5] * 8760}, settings)
    write_rows(folder / "inputs/wind_sites.csv", [{"profile": "wind", **site, **turbine}])
    write_rows(folder / "inputs/solar_sites.csv", [{"profile": "solar", **site}])


def write_example(name):
    return lambda folder: boundary_model.init(folder, example=name)


JOBS = {
    "run": (lambda folder: write_study(folder, years=[2030, 2031]), {}),
    "reinforce": (lambda folder: write_random_options(folder, seed=1, options=2, hours=24), {}),
    "site": (lambda folder: write_sites(folder, [farm("north", 1000), farm("south", 2000)]), {}),
    "interconnect": (lambda folder: write_blocks(folder, [block("cable", 1000)]), {}),
    "derate": (write_weather_study, {}),
    "couple": (write_example("nordic"), {"scenarios": "base_2020", "settings": {"block_hours": 6}}),
    "nodal": (write_example("grid"), {"settings": {"hours": 24}}),
    "review": (write_example("grid"), {"settings": {"hours": 24}, "climate_years": "calm"}),
}


@pytest.mark.parametrize("name", JOBS)
def test_each_job_gives_the_local_answer_on_workers_that_cannot_see_its_files(name, threaded, tmp_path):
    write, arguments = JOBS[name]
    study = tmp_path / "study"
    away = tmp_path / "away"
    write(study)
    hidden = []

    def hide_while_tasks_are_out(label, done, total):
        if done == 0 and study.exists():
            hidden.append(study.rename(away))
        if done == total and away.exists():
            away.rename(study)

    job = getattr(boundary_model, name)
    remote = job(study, scheduler=threaded, progress=hide_while_tasks_are_out, **arguments)
    assert hidden
    assert_same(remote, job(study, workers=1, **arguments))


@pytest.mark.parametrize("solver", ["highs", "pyomo:highs"])
def test_integer_windows_solve_side_by_side_in_one_worker(threaded, tmp_path, solver):
    technologies = [GAS | {"min_stable": 0.1, "unit_mw": 500, "start_cost": 0, "min_up_hours": 2}, WIND]
    study = write_study(tmp_path, {"flat": [1] * 24}, years=range(2030, 2038), technologies=technologies)
    settings = {"commitment": "integer", "solver": solver}
    costs = boundary_model.run(study, settings=settings, scheduler=threaded).summary["constraint_cost"]
    assert costs.to_list() == pytest.approx([24 * 200 * 131.5] * 8)


def test_a_tasks_own_error_arrives_as_it_is(threaded):
    with Runner(scheduler=threaded) as runner, pytest.raises(ValueError, match="invalid literal"):
        list(runner.map("Reading", int, ["seven"], 1))


def test_the_answer_is_the_same_when_a_worker_is_killed(cluster, tmp_path):
    study = write_random_options(tmp_path, seed=1, options=3, hours=24 * 8)
    workers = [cluster.add_worker() for _ in range(2)]

    def kill_one(label, done, total):
        if label.startswith("Networks") and done == 1:
            workers[0].kill()

    remote = boundary_model.reinforce(study, scheduler=cluster.address, progress=kill_one)
    assert workers[0].poll() is not None
    assert_same(remote, boundary_model.reinforce(study, workers=1))


def test_a_job_whose_workers_are_all_gone_gives_up(cluster, monkeypatch):
    monkeypatch.setattr("boundary_model.runner.cluster._PATIENCE_SECONDS", 3)
    worker = cluster.add_worker()

    def tasks():
        worker.kill()
        yield 60

    with Runner(scheduler=cluster.address) as runner, pytest.raises(ClusterError, match="lost all"):
        list(runner.map("Sleeping", time.sleep, tasks(), 1))


@pytest.mark.parametrize("difference", ["version", "modules", "no package"])
def test_a_worker_without_this_version_gets_a_message(cluster, tmp_path, difference):
    other = shutil.copytree(PACKAGE, tmp_path / "boundary_model", ignore=shutil.ignore_patterns("gb"))
    if difference == "version":
        (other / "version.py").write_text('__version__ = "0.0.1"\n')
    elif difference == "modules":
        shutil.rmtree(other / "runner")
    cluster.add_worker(package=other, first=WITHOUT_PACKAGE if difference == "no package" else "pass")
    with pytest.raises(boundary_model.InputError, match=r"^scheduler: a worker .* on every worker"):
        boundary_model.run(write_study(tmp_path / "study"), scheduler=cluster.address)


@pytest.mark.parametrize("ending", ["SIGTERM", "SIGKILL"])
def test_a_scheduler_that_stops_is_named_in_one_line(cluster, tmp_path, ending):
    cluster.add_worker()
    busy = cluster.client.submit(time.sleep, 120)  # holds the only thread, so that the job has to queue
    command = [*COMMAND, "run", write_study(tmp_path), "--scheduler", cluster.address]
    with subprocess.Popen(command, cwd=tmp_path, stderr=subprocess.PIPE, text=True) as job:
        while (
            job.poll() is None
            and len(cluster.client.sync(cluster.client.scheduler.get_task_prefix_states)) < 2
        ):
            time.sleep(0.1)
        busy.release()
        cluster.client.close()
        cluster.scheduler.send_signal(getattr(signal, ending, signal.SIGTERM))
        errors = job.communicate(timeout=100)[1]
    assert job.returncode == 1
    assert errors.count("\n") == 1 and cluster.address in errors, errors


def test_an_address_that_is_no_scheduler_gets_a_message(tmp_path):
    with pytest.raises(boundary_model.InputError, match=r"^scheduler: no Dask scheduler answers"):
        boundary_model.run(write_study(tmp_path), scheduler="nonsense://127.0.0.1:1")
