"""Threads, forks, interrupts, executors and memory. What could hang runs in a child process."""

import os
import signal
import subprocess
import sys
import time
from concurrent.futures import ProcessPoolExecutor, ThreadPoolExecutor
from multiprocessing import get_context
from pathlib import Path

import hyperlat as hl
import pytest
from children import linux, output, posix, start

pytestmark = posix
MODEL = hl.GaussianLattice(2, 0.2)


def helpers(mark):
    """Returns the live helper processes whose environment has the mark."""
    found = []
    for folder in Path("/proc").glob("[0-9]*"):
        try:
            if (
                b"hyperlat._helper" in (folder / "cmdline").read_bytes()
                and mark.encode() in (folder / "environ").read_bytes()
            ):
                found.append(folder.name)
        except OSError:
            pass
    return found


def eventually(condition):
    deadline = time.monotonic() + 30
    while not condition() and time.monotonic() < deadline:
        time.sleep(0.05)
    return condition()


@linux
def test_import_does_not_load_the_library():
    script = "import hyperlat; print('libhyperlat' in open('/proc/self/maps').read())"
    assert subprocess.check_output([sys.executable, "-c", script], text=True) == "False\n"


def test_thread_pool(pattern):
    def work(seed):
        return hl.envelope_test(pattern, MODEL, nsim=19, seed=seed)

    with ThreadPoolExecutor(6) as pool:
        assert list(pool.map(work, range(12))) == [work(seed) for seed in range(12)]


@linux
def test_forked_pool_after_use_in_the_parent(tmp_path):
    text = output(
        """
        def work(seed):
            return hl.k_function(model.sample(box, seed=seed))
        def bad(seed):
            return model.sample(box, seed=-1)
        expected = [work(seed) for seed in range(4)]
        with multiprocessing.get_context("fork").Pool(2) as pool:
            print(pool.map(work, range(4)) == expected)
            try:
                pool.map(bad, [0])
            except ValueError as error:
                print(error)
            pool.apply_async(long_call)  # Leaving the pool kills a worker in the middle of a call.
            time.sleep(0.5)
        if os.fork() == 0:
            same = work(0) == expected[0]
            if os.fork() == 0:
                print(same and work(1) == expected[1])
                os._exit(0)
            os.wait()
            os._exit(0)
        os.wait()
        """,
        MARK=str(tmp_path),
    )
    assert text.splitlines()[::2] == ["True", "True"] and "seed is -1" in text
    assert eventually(lambda: not helpers(str(tmp_path)))


@pytest.mark.parametrize("forked", [False, True])
@linux
def test_two_interrupts_in_a_row(forked):
    script = f"""
        import signal
        signal.signal(signal.SIGINT, signal.default_int_handler)
        if {forked} and os.fork():
            sys.exit(os.wait()[1])
        for _ in range(2):
            try:
                print(os.getpid())
                long_call()
            except KeyboardInterrupt:
                print("stopped")
        before = time.process_time()
        time.sleep(0.3)
        print(time.process_time() - before < 0.1, model.sample(box, seed=1).n)
        """
    with start(script) as child:
        try:
            for _ in range(2):
                pid = int(child.stdout.readline())
                time.sleep(0.7)
                os.kill(pid, signal.SIGINT)
                sent = time.monotonic()
                assert child.stdout.readline() == "stopped\n"
                assert time.monotonic() - sent < 1
            assert child.stdout.readline() == f"True {MODEL.sample(hl.Box([0, 0], [300, 300]), seed=1).n}\n"
            assert child.wait(60) == 0
        finally:
            child.kill()


def studies(pattern, executor):
    return [
        hl.power_study(MODEL, pattern.window, 30, [1, 0.95], seed=1, executor=executor),
        hl.envelope_test(pattern, MODEL, nsim=59, seed=2, executor=executor),
        hl.fit(pattern, "gaussian", seed=1).intervals(nsim=39, seed=3, executor=executor),
    ]


@pytest.mark.parametrize("method", ["threads", "spawn", "fork"])
def test_executors_give_the_local_result(pattern, method):
    local = studies(pattern, None)
    with (
        ThreadPoolExecutor(2)
        if method == "threads"
        else ProcessPoolExecutor(2, get_context(method)) as executor
    ):
        assert studies(pattern, executor) == local
        drawn = hl.envelope_test(pattern, MODEL, nsim=19, executor=executor)
    assert drawn == hl.envelope_test(pattern, MODEL, nsim=19, seed=drawn.seed)


def test_dask_survives_a_killed_worker():
    from distributed import Client, LocalCluster

    arguments = (MODEL, hl.Box([0, 0], [150, 150], True), 1024, [1, 0.999], 1)
    options = {"n_workers": 2, "threads_per_worker": 1, "host": "127.0.0.1", "dashboard_address": None}
    with LocalCluster(**options) as cluster, Client(cluster) as client, ThreadPoolExecutor(1) as caller:
        address, pid = next(iter(client.run(os.getpid).items()))
        study = caller.submit(hl.power_study, *arguments, executor=client.get_executor())
        assert eventually(lambda: client.processing().get(address))
        os.kill(pid, signal.SIGKILL)
        assert not study.done()
        assert study.result(120) == hl.power_study(*arguments)
        assert hl.power_study(*arguments[:2], 9, seed=1, executor=client) == hl.power_study(
            *arguments[:2], 9, seed=1
        )


@linux
def test_ten_thousand_calls_do_not_grow_memory():
    growth = output(
        """
        def resident():
            return int(open("/proc/self/statm").read().split()[1]) * os.sysconf("SC_PAGESIZE")
        def calls(n):
            for seed in range(n // 2):
                hl.k_function(model.sample(hl.Box([0, 0], [25, 25]), seed=seed))
        calls(2000)
        before = resident()
        calls(10_000)
        print(resident() - before)
        """
    )
    # Each pair of calls moves 14 kB, so a leak would be 70 MB. Go's heap wanders by a few.
    assert int(growth) < 8e6


@linux
def test_a_large_result_goes_back_to_the_system():
    script = """
        import time
        def resident():
            return int(open("/proc/self/statm").read().split()[1]) * os.sysconf("SC_PAGESIZE")
        large = hl.GaussianLattice(2, 0.2).sample(hl.Box([0, 0], [5000, 5000]), seed=1)
        goal = resident() - 0.9 * large.points.nbytes
        del large
        deadline = time.monotonic() + 30
        while resident() > goal and time.monotonic() < deadline:
            time.sleep(0.1)
        print(resident() <= goal)
        """
    assert output(script) == "True\n"


def test_the_memory_limit_of_the_environment():
    script = """
        try:
            model.sample(hl.Box([0, 0], [5000, 5000]))
        except MemoryError as error:
            print(error)
        print(model.sample(box, seed=1).n > 0)
        """
    assert "limit of 100 MiB" in (text := output(script, HYPERLAT_MAX_MEMORY="100M")) and text.endswith(
        "True\n"
    )


def test_progress_bar(pattern, monkeypatch, capsys):
    monkeypatch.setenv("HYPERLAT_PROGRESS", "1")
    monkeypatch.setattr("hyperlat._progress._DELAY_SECONDS", 0)
    monkeypatch.setattr("hyperlat._library._WAIT_SECONDS", 0.001)
    hl.envelope_test(pattern, MODEL, nsim=499, seed=1)
    assert "/499" in capsys.readouterr().err
