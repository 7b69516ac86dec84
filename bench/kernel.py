"""The Go kernel's compiled cells: the time of a cell, the speed of a loop, and memory."""

import os
import statistics
import subprocess
import time
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any

from .harness import INPUTS, at_most, duration
from .sides import ROOT

FOLDER = INPUTS / "kernel"
PATIENCE_SECONDS = 600
ROUNDS = 3

SETUP = """
import ("context"; "fmt"; "math")
import ("hyperlat/core/model"; "hyperlat/core/summary"; "hyperlat/core/window")
ctx := context.Background()
w, err := window.NewBox([]float64{0, 0}, []float64{10, 10}, true)
"""
# Each cell has a number of its own in place of N, and defines variables that stay.
CELLS = {
    "plain Go": "xN := math.Sqrt(N); fmt.Println(xN)",
    "calling the core": """pN, err := model.Sample(ctx, model.GaussianLattice{Dim: 2, Sigma: 0.2}, w, N)
lN, err := summary.L(ctx, pN, summary.Options{})
len(lN.Value)""",
}

# The loops have one thread, and are timed by the processor time that they use.
CLOCK = """import ("fmt"; "math"; "syscall"); var _ = math.Pi
func clock() float64 {
    var u syscall.Rusage; syscall.Getrusage(0, &u); return float64(u.Utime.Nano()) / 1e9
}"""
# Declarations, statements that prepare, and the statement that is timed. They leave an answer in sum.
LOOPS = {
    "a series": ("", "n := 300_000_000", "for i := 1; i <= n; i++ { sum += 1 / (float64(i) * float64(i)) }"),
    "dot products": (
        "",
        "x := make([]float64, 1000); for i := range x { x[i] = math.Sin(float64(i)) }",
        "for range 400_000 { for i := 0; i < len(x); i++ { sum += x[i] * x[len(x)-1-i] } }",
    ),
    "pair distances": (
        """type point struct{ x, y float64 }
func distance(p, q point) float64 { return math.Sqrt((p.x-q.x)*(p.x-q.x) + (p.y-q.y)*(p.y-q.y)) }""",
        "p := make([]point, 20_000); for i := range p { p[i] = point{math.Sin(float64(i)), float64(i)} }",
        "for i := range p { for j := 0; j < i; j++ { sum += distance(p[i], p[j]) } }",
    ),
}


class Kernel:
    def __init__(self, client: Any, pid: int) -> None:
        self.client, self.pid = client, pid

    def run(self, code: str) -> str:
        """Returns what a cell prints."""
        seen: list[Any] = []
        reply = self.client.execute_interactive(code, timeout=PATIENCE_SECONDS, output_hook=seen.append)
        if reply["content"]["status"] != "ok":
            raise RuntimeError("\n".join(reply["content"]["traceback"]))
        return "".join(m["content"]["text"] for m in seen if m["content"].get("name") == "stdout")

    def processes(self) -> list[Path]:
        """Returns the folders in /proc of the kernel and of the process that runs its cells."""
        children = "".join(path.read_text() for path in Path(f"/proc/{self.pid}/task").glob("*/children"))
        return [Path("/proc", pid) for pid in [str(self.pid), *children.split()]]

    def cpu_seconds(self) -> float:
        """Counts also the compilers and linkers that have ended."""
        times = [
            (folder / "stat").read_text().rpartition(")")[2].split()[11:15] for folder in self.processes()
        ]
        return sum(int(ticks) for four in times for ticks in four) / os.sysconf("SC_CLK_TCK")

    def peak_gigabytes(self) -> float:
        peaks = [(folder / "status").read_text().partition("VmHWM:")[2] for folder in self.processes()]
        return sum(int(peak.split()[0]) for peak in peaks) * 1024 / 1e9


@contextmanager
def started() -> Iterator[Kernel]:
    from jupyter_client.kernelspec import KernelSpecManager
    from jupyter_client.manager import KernelManager

    env = {**os.environ, "HYPERLAT_KERNEL": "compiler", "HYPERLAT_KERNEL_CACHE": str(FOLDER / "cache")}
    subprocess.run(["go", "build", "-o", FOLDER / "hyperlat", "./cmd/hyperlat"], cwd=ROOT, check=True)
    install = [str(FOLDER / "hyperlat"), "kernel", "install", "--lazy", "--prefix", str(FOLDER)]
    subprocess.run(install, env=env, check=True, stdout=subprocess.DEVNULL)
    specs = KernelSpecManager(kernel_dirs=[str(FOLDER / "share" / "jupyter" / "kernels")])
    manager: Any = KernelManager(kernel_name="hyperlat", kernel_spec_manager=specs)
    manager.start_kernel(env=env)
    client = manager.client()
    try:
        client.start_channels()
        client.wait_for_ready(PATIENCE_SECONDS)
        kernel = Kernel(client, manager.provisioner.pid)
        kernel.run(SETUP)
        yield kernel
    finally:
        client.stop_channels()
        manager.shutdown_kernel()


def loop(kernel: Kernel, name: str) -> None:
    """Runs the same statements at the top level of a cell and in a program, in turns."""
    declarations, preparation, timed = LOOPS[name]
    statements = f"""sum := 0.0; {preparation}
start := clock(); {timed}
fmt.Println(clock()-start, sum)"""
    (FOLDER / "loop.go").write_text(
        f"package main\n{CLOCK}\n{declarations}\nfunc main() {{\n{statements}\n}}"
    )
    subprocess.run(["go", "build", "-o", "loop", "loop.go"], cwd=FOLDER, check=True)
    ours, theirs = [], []
    for _ in range(ROUNDS):
        in_cell = kernel.run(f"{CLOCK}\n{declarations}\n{statements}").split()
        in_program = subprocess.check_output([FOLDER / "loop"], text=True).split()
        if in_cell[1] != in_program[1]:
            raise RuntimeError(f"{name}: the cell gives {in_cell[1]}, and the program {in_program[1]}")
        ours.append(float(in_cell[0]))
        theirs.append(float(in_program[0]))
    other = f"a compiled program: {duration(min(theirs))}"
    at_most(f"loop in a cell, {name}", duration(min(ours)), min(ours) / min(theirs), 1.2, "×", other)


def cells(count: int = 200) -> None:
    """A quarter of the cells are plain Go, and the rest call the core, whose plugins are the largest."""
    with started() as kernel:
        costs: dict[str, list[tuple[float, float]]] = {kind: [] for kind in CELLS}
        for number in range(count):
            kind = list(CELLS)[number % 4 > 0]
            wall, cpu = time.perf_counter(), kernel.cpu_seconds()
            kernel.run(CELLS[kind].replace("N", str(number)))
            costs[kind].append((time.perf_counter() - wall, kernel.cpu_seconds() - cpu))
        threads = os.cpu_count() or 1
        for kind, pairs in costs.items():
            wall, cpu = (statistics.median(column) for column in zip(*pairs, strict=True))
            ours = f"{duration(wall)}, {duration(cpu)} of CPU"
            at_most(f"median warm cell, {kind}", ours, wall, 1.5, " s", on=threads)
        peak = kernel.peak_gigabytes()
        at_most(
            f"peak memory of the kernel, {count} cells", f"{1000 * peak:.0f} MB", peak, 2, " GB", on=threads
        )


def loops() -> None:
    with started() as kernel:
        for name in LOOPS:
            loop(kernel, name)


def compiled_cells() -> None:
    cells()
    loops()
