"""Real processes: killed, interrupted, and on a Dask cluster on the loopback interface."""

import signal
import subprocess
import sys
import time
from contextlib import ExitStack
from dataclasses import replace

import psutil
import pytest

import fem
from fem.processes import Child
from fem.study import executors, runner, sweep
from fem.study.jobs import library_versions, mesh_jobs

pytestmark = pytest.mark.skipif(sys.platform == "win32", reason="it sends POSIX signals")


@pytest.fixture(scope="module")
def deck(coarse, tmp_path_factory):
    file = tmp_path_factory.mktemp("deck") / "study.toml"
    file.write_text(coarse(meshes=2, vary={"specimen.ducts.0.diameter": [50, 75, 100]}).to_toml())
    return fem.load_deck(file)


@pytest.fixture(scope="module")
def uninterrupted(deck, tmp_path_factory):
    folder = tmp_path_factory.mktemp("whole")
    sweep(deck, folder, jobs=2)
    assert (folder / "results.csv").read_text().count("post_peak") == 3
    return (folder / "results.csv").read_text()


def until(condition):
    deadline = time.monotonic() + 180
    while not condition():
        assert time.monotonic() < deadline
        time.sleep(0.01)


def is_gone(process):
    try:
        return process.status() == psutil.STATUS_ZOMBIE
    except psutil.NoSuchProcess:
        return True


@pytest.mark.parametrize("how", ["SIGKILL", "SIGINT"])
def test_a_study_stopped_halfway_goes_on_to_the_same_table(deck, uninterrupted, tmp_path, how):
    start = "import signal as s; s.signal(2, s.default_int_handler); import fem.cli; fem.cli.main()"
    command = [sys.executable, "-c", start, "sweep", deck.source, "--out", tmp_path, "--jobs", "1"]
    with psutil.Popen(command, stdout=subprocess.DEVNULL, stderr=subprocess.PIPE) as process:
        until(lambda: len(list(tmp_path.glob("jobs/[!.]*.json"))) >= 3)
        (worker,) = process.children()
        process.send_signal(getattr(signal, how))
        message = process.communicate()[1].decode()
    until(lambda: is_gone(worker))
    assert "Traceback" not in message
    assert how == "SIGKILL" or (process.returncode == 3 and "are kept" in message)

    tallies = []
    sweep(deck, tmp_path, jobs=1, progress=tallies.append)
    assert 3 <= tallies[0].reused < tallies[0].total
    assert (tmp_path / "results.csv").read_text() == uninterrupted


def test_a_killed_worker_costs_one_analysis_until_the_next_run(
    deck, uninterrupted, tmp_path, monkeypatch
):
    spawn, spawned = executors.LocalExecutor._spawn, []

    def first_one_dies_at_its_job():
        spawned.append(None)
        if spawned[1:]:
            return spawn()
        code = "import os; input(); os.kill(os.getpid(), 9)"
        pipes = {"stdin": subprocess.PIPE, "stdout": subprocess.PIPE, "text": True}
        return subprocess.Popen([sys.executable, "-c", code], **pipes)

    monkeypatch.setattr(executors.LocalExecutor, "_spawn", staticmethod(first_one_dies_at_its_job))
    first, *others = sweep(deck, tmp_path, jobs=1).cases
    assert (first.sample.status, first.sample.meshes) == ("failed", 1)
    assert "killed by signal 9" in first.sample.reason
    assert [case.sample.status for case in others] == ["post_peak"] * 2

    tallies = []
    sweep(deck, tmp_path, jobs=1, progress=tallies.append)
    assert tallies[-1].computed == 1
    assert (tmp_path / "results.csv").read_text() == uninterrupted


def test_an_exception_becomes_a_reason(deck, solved, monkeypatch):
    monkeypatch.setattr("fem.analysis.run", lambda deck: 1 / 0)
    assert sweep(deck).cases[0].sample.reason == "ZeroDivisionError: division by zero"


def test_dask_gives_the_same_table_even_if_a_worker_is_killed(deck, uninterrupted, tmp_path):
    distributed = pytest.importorskip("distributed")
    with ExitStack() as stack:
        scheduler = stack.enter_context(
            distributed.LocalCluster(
                n_workers=0,
                host="127.0.0.1",
                protocol="tcp://",
                dashboard_address=None,
                scheduler_kwargs={"dashboard": False, "dashboard_address": "127.0.0.1:0"},
            )
        )
        workers = []
        for name in "ab":
            (tmp_path / name).mkdir()
            command = [
                sys.executable,
                "-m",
                "distributed.cli.dask_worker",
                scheduler.scheduler_address,
            ]
            command += ["--host", "127.0.0.1", "--nthreads", "1", "--no-nanny", "--no-dashboard"]
            command += ["--dashboard-address", "127.0.0.1:0", "--local-directory", "."]
            workers.append(
                subprocess.Popen(command, cwd=tmp_path / name, stderr=subprocess.DEVNULL)
            )
            stack.enter_context(workers[-1])
            stack.callback(workers[-1].kill)
        until(lambda: len(scheduler.scheduler.workers) == 2)

        def kill_one(tally):
            if tally.computed == 3:
                workers[0].kill()

        sweep(deck, tmp_path / "out", scheduler=scheduler.scheduler_address, progress=kill_one)
        tallies = []
        sweep(
            deck, tmp_path / "out", scheduler=scheduler.scheduler_address, progress=tallies.append
        )
        assert tallies[-1].reused == tallies[-1].total
    assert (tmp_path / "out" / "results.csv").read_text() == uninterrupted
    assert all(file.stat().st_size for file in (tmp_path / "out").glob("jobs/*.png"))


def test_stored_analyses_count_only_with_the_libraries_of_those_who_solve(
    coarse, solved, tmp_path, monkeypatch
):
    deck, own = coarse(meshes=1, vary={"specimen.ducts.0.diameter": [50]}), library_versions()
    sweep(deck, tmp_path)
    count = len(solved)

    class Cluster(runner.LocalExecutor):
        def libraries(self):
            return [theirs]

    monkeypatch.setattr(runner, "DaskExecutor", Cluster)
    monkeypatch.setattr(runner, "library_versions", lambda: own | {"numba": "the client's"})
    theirs = own
    sweep(deck, tmp_path, scheduler="a mock")
    assert len(solved) == count
    theirs = own | {"gmsh": "upgraded"}
    sweep(deck, tmp_path, scheduler="a mock")
    assert len(solved) == 2 * count
    sweep(deck, tmp_path)
    assert len(solved) == 3 * count


def test_local_workers_share_the_memory(coarse):
    (job,) = mesh_jobs(coarse(), 1)
    with Child(executors.LocalExecutor._spawn()) as worker:
        worker.send(replace(job, workers=10**9))
        assert "over 1000000000 workers" in worker.receive()


def test_a_second_study_is_kept_out_of_a_folder_in_use(deck, solved, tmp_path, monkeypatch):
    monkeypatch.setattr("fem.results.lock._PATIENCE", 0.0)
    with pytest.raises(fem.InputError, match="another crackband is writing"):
        sweep(deck, tmp_path, progress=lambda _: sweep(deck, tmp_path, overwrite=True))


def test_a_cluster_with_other_sources_is_not_trusted():
    assert "another version" in executors._solve_remotely(None, "another digest")
