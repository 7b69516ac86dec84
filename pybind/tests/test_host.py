"""The library leaves its host alive and as it was, and obeys its settings."""

import errno
import json
import os
import pickle
import stat
import subprocess
import sys
from concurrent.futures import Executor, ProcessPoolExecutor
from multiprocessing import get_context

import hyperlat as hl
import numpy as np
import pytest
from children import linux, output, posix

pytestmark = posix

# The prelude has loaded the library, so these start afresh.
FRESH = """
import subprocess
script = {script!r}
sys.exit(subprocess.run(["bash", "-c", {limit!r} + '; exec "$0" -c "$1"', sys.executable, script]).returncode)
"""


def fresh(script, limit="true"):
    return output(FRESH.format(script=script, limit=limit), OPENBLAS_NUM_THREADS="1")


@pytest.mark.parametrize("timer", ["PROF", "VIRTUAL", "REAL"])
def test_signal_based_profilers_and_faulthandler(timer):
    text = output(
        f"""
        import faulthandler, signal
        number = dict(PROF=signal.SIGPROF, VIRTUAL=signal.SIGVTALRM, REAL=signal.SIGALRM)["{timer}"]
        p, ticks = model.sample(hl.Box([0, 0], [100, 100]), seed=1), []
        expected = hl.envelope_test(p, model, nsim=99, seed=1)
        faulthandler.enable()
        signal.signal(number, lambda *_: ticks.append(1))
        faulthandler.register(number, open(os.devnull, "w"), all_threads=False, chain=True)
        signal.setitimer(signal.ITIMER_{timer}, 0.001, 0.001)
        same = hl.envelope_test(p, model, nsim=99, seed=1) == expected
        signal.setitimer(signal.ITIMER_{timer}, 0)
        print(same, len(ticks) > 0)
        """
    )
    assert text == "True True\n"


SAMPLE = """
import hyperlat as hl
for side in (300, 2000, 3000, 4000, 5000, 7000, 300):
    try:
        print(hl.GaussianLattice(2, 0.2).sample(hl.Box([0, 0], [side, side]), seed=1).n > 0)
    except MemoryError as error:
        print(error)
"""


@pytest.mark.parametrize("limit", ["ulimit -v 2000000", "ulimit -d 600000"])
@linux
def test_work_beyond_a_batch_systems_limit_is_refused(limit):
    lines = fresh(SAMPLE, limit).splitlines()
    assert lines[0] == lines[-1] == "True" and limit[:9] in lines[-2]


@pytest.mark.parametrize("limit", ["ulimit -v 1000000", "ulimit -d 150000"])
@linux
def test_a_limit_too_low_for_the_runtime_is_an_error(limit):
    assert all("no room for hyperlat's Go runtime" in line for line in fresh(SAMPLE, limit).splitlines())


def test_the_limit_on_open_files_stays():
    script = "import os, hyperlat as hl; hl.Box([0], [1]); print(os.sysconf('SC_OPEN_MAX'))"
    assert fresh(script, "ulimit -Sn 300") == "300\n"


@pytest.mark.parametrize("forked", [False, True])
def test_settings_are_read_at_each_call(forked):
    text = output(
        f"""
        if {forked} and os.fork():
            sys.exit(os.wait()[1])
        p = model.sample(box, seed=1)
        for name, value in ("HYPERLAT_MAX_MEMORY", "1M"), ("HYPERLAT_THREADS", "many"):
            os.environ[name] = value
            try:
                hl.k_function(p)
            except (MemoryError, ValueError) as error:
                print(name in str(error))
            del os.environ[name]
            print(hl.k_function(p).n == p.n)
        """
    )
    assert text == "True\n" * 4


def test_threads_follow_the_environment():
    text = output(
        """
        os.environ["HYPERLAT_THREADS"] = "1"
        p, clock, processor = model.sample(box, seed=1), time.monotonic(), time.process_time()
        hl.envelope_test(p, model, nsim=39, seed=1)
        print((time.process_time() - processor) / (time.monotonic() - clock))
        """
    )
    assert float(text) < 1.4  # The collector may use a second core.


def test_an_interrupt_ends_a_wait_for_a_pipe(tmp_path):
    os.mkfifo(tmp_path / "pipe")
    text = output(
        f"""
        import signal
        signal.signal(signal.SIGALRM, signal.default_int_handler)
        pipe, p = {str(tmp_path / "pipe")!r}, model.sample(box, seed=1)
        def stopped(call):
            signal.setitimer(signal.ITIMER_REAL, 0.2)
            try:
                call(pipe)
            except KeyboardInterrupt:
                print("stopped")
        stopped(hl.read)  # Nobody has opened the other end.
        held = os.open(pipe, os.O_RDWR)
        stopped(hl.read)
        stopped(p.write)
        """
    )
    assert text == "stopped\n" * 3


@linux
def test_names_that_are_not_utf8(tmp_path, uniform):
    name = os.fsencode(tmp_path) + b"/caf\xe9.csv"
    uniform.write(os.fsdecode(name))
    assert os.listdir(os.fsencode(tmp_path)) == [b"caf\xe9.csv"]
    assert hl.read(name) == hl.read(os.fsdecode(name)) == uniform
    assert [frame.n for frame in hl.read_frames(name)] == [uniform.n]


def test_no_interrupt_is_lost_in_a_loop_of_short_calls():
    text = output(
        """
        import signal
        dropped, small = [], hl.Box([0], [9])
        sys.unraisablehook = dropped.append
        signal.signal(signal.SIGALRM, signal.default_int_handler)
        for turn in range(1000):
            try:
                signal.setitimer(signal.ITIMER_REAL, 1e-4 + turn * 1e-6)
                while not dropped:
                    small.volume
            except KeyboardInterrupt:
                pass
        signal.setitimer(signal.ITIMER_REAL, 0)
        print([(d.exc_type, d.object) for d in dropped])
        """
    )
    assert text == "[]\n"


def test_the_kernel_ignores_modules_in_its_folder(tmp_path):
    install = [sys.executable, "-m", "hyperlat", "kernel", "install", "--prefix", tmp_path]
    subprocess.run(install, env={**os.environ, "HYPERLAT_KERNEL": "interpreter"}, check=True)
    argv = json.loads((tmp_path / "share/jupyter/kernels/hyperlat/kernel.json").read_text())["argv"]
    for name in "signal", "json", "numpy":
        (tmp_path / f"{name}.py").write_text("raise SystemExit('a file of the user was imported')")
    assert b"Run the kernel" in subprocess.check_output([*argv[:-1], "--help"], cwd=tmp_path)


@linux
def test_a_full_disk_is_an_error_of_the_system(tmp_path, uniform):
    for name in "full.csv", "full.npy", "full.csv.gz":
        (tmp_path / name).symlink_to("/dev/full")
        with pytest.raises(OSError, match="no space left") as raised:
            uniform.write(tmp_path / name)
        assert raised.value.errno == errno.ENOSPC


def test_a_label_cannot_steer_the_terminal(uniform):
    names = ["\x1b]0;title\x07", "\x9b2J\r", "alone\x1b[31m"]
    p = hl.Pattern(uniform.points, uniform.window, [names[2], *names[:2] * 199, names[0]])
    texts = [
        repr(p),
        repr(hl.k_function(p, between=names[:2])),
        repr(hl.structure_factor(p, between=names[:2])),
    ]
    for between in ("none", names[0]), (names[2], names[2]):
        with pytest.raises(ValueError, match="label") as raised:
            hl.k_function(p, between=between)
        texts.append(str(raised.value))
    assert [text for text in texts if not text.replace("\n", "").isprintable()] == []
    assert set(p.labels) == set(names)


def test_a_read_only_file_stays(tmp_path, uniform):
    path = tmp_path / "kept.csv"
    path.write_text("mine")
    path.chmod(stat.S_IRUSR)
    with pytest.raises(OSError, match="read-only"):
        uniform.write(path)
    assert path.read_text() == "mine"


class Metered(Executor):
    """Counts the bytes that an executor is sent, and does not tell its size. It opens a gate at one task."""

    def __init__(self, executor, gate, opening):
        self.executor, self.gate, self.opening, self.sent, self.tasks = executor, gate, opening, 0, 0

    def submit(self, function, /, *arguments):
        self.sent += len(pickle.dumps(arguments))
        self.tasks += 1
        if self.tasks == self.opening:
            self.gate.set()
        return self.executor.submit(function, *arguments)


@pytest.mark.parametrize("joins_at_task", [1, 40])
def test_a_worker_is_sent_the_pattern_about_once(joins_at_task):
    model = hl.GaussianLattice(2, 0.2)
    p = model.sample(hl.Box([0, 0], [70, 70]), seed=1)
    context = get_context("spawn")
    with context.Manager() as manager, ProcessPoolExecutor(2, context) as pool:
        metered = Metered(pool, manager.Event(), joins_at_task)
        pool.submit(metered.gate.wait, 60)  # This holds up one of the workers.
        result = hl.envelope_test(p, model, nsim=399, seed=1, executor=metered)
    assert result == hl.envelope_test(p, model, nsim=399, seed=1)
    assert metered.sent < 10 * p.points.nbytes  # There are 50 batches.


ESTIMATORS = {
    "K": lambda p, unit: hl.k_function(p).value / unit**p.dim,
    "G": lambda p, unit: hl.g_function(p).value,
    "F": lambda p, unit: hl.f_function(p).value,
    "g": lambda p, unit: hl.pair_correlation(p).value,
    "g by FFT": lambda p, unit: hl.pair_correlation(p, method="fft").value,
    "variance": lambda p, unit: hl.number_variance(p).value,
    "Lambda": lambda p, unit: hl.lambda_metric(p).value,
    "tau": lambda p, unit: hl.tau_metric(p).value,
    "boxes": lambda p, unit: hl.box_counts(p).variance,
    "S": lambda p, unit: hl.structure_factor(p).value,
    "T": lambda p, unit: hl.hyperuniformity_test(p).statistic,
}


@pytest.mark.filterwarnings("ignore")
@pytest.mark.parametrize("dim", [1, 2, 3])
def test_an_extreme_unit_is_right_or_refused(dim):
    side = [400.3, 20.3, 10.3][dim - 1]
    p = hl.GaussianLattice(dim, 0.2).sample(hl.Box([0] * dim, [side] * dim), seed=1)
    expected = {name: estimate(p, 1) for name, estimate in ESTIMATORS.items()}
    # Powers of two change no rounding.
    for power in (-1000, -530, -435, -219, -147, -100, 100, 140, 211, 420, 500, 1000):
        unit = 2.0**power
        try:
            scaled = hl.Pattern(p.points * unit, hl.Box([0] * dim, [side * unit] * dim))
        except ValueError as error:
            assert abs(power) > 100 and "change the unit" in str(error)
            continue
        for name, estimate in ESTIMATORS.items():
            try:
                value = estimate(scaled, unit)
            except ValueError as error:
                assert name == "T" and abs(power) > 200 and "change the unit" in str(error)
                continue
            np.testing.assert_allclose(value, expected[name], 1e-6, 1e-9, err_msg=f"{name} at {unit}")
