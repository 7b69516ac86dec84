"""Drives the kernel of the `hyperlat` on the PATH through Jupyter's own client, on loopback."""

import os
import shutil
import signal
import subprocess
from pathlib import Path

import jupyter_kernel_test
import nbformat
import pytest
import zmq
from jupyter_client.manager import start_new_kernel
from jupyter_client.session import Session
from jupyter_kernel_test.msgspec_v5 import validate_message
from nbclient import NotebookClient

TIMEOUT = 300  # The first cell may have to compile the core.
NOTEBOOK = Path(__file__).parent.parent / "3-perturbed-lattice-spectra.ipynb"
SETUP = """
import ("context"; "fmt"; "os"; "time")
import ("hyperlat/core/envelope"; "hyperlat/core/figure"; "hyperlat/core/model"; "hyperlat/core/window")
ctx := context.Background()
m := model.Poisson{Dim: 2, Intensity: 1}
w, err := window.NewBox([]float64{0, 0}, []float64{100, 100})
p, err := model.Sample(ctx, m, w, 1)
kept := func() int { return 42 }
"""
FIGURE = "figure.Figure{Layers: []figure.Layer{{Kind: figure.Line, X: []float64{0, 1}, Y: []float64{0, 1}}}}"
PLOT = """
import ("gonum.org/v1/gonum/mat"; "gonum.org/v1/gonum/stat"; "gonum.org/v1/plot"; "gonum.org/v1/plot/plotter")
drawing := plot.New()
drawing.Title.Text = fmt.Sprint("mean ", stat.Mean([]float64{1, 2}, nil))
drawing.Add(plotter.NewFunction(func(x float64) float64 { return x * x }))
type bold string
func (b bold) HTML() string { return "<b>" + string(b) + "</b>" }
Display(drawing, bold("own"), mat.NewDense(1, 2, []float64{1, 2}))
"""


@pytest.fixture(scope="module", autouse=True)
def cache(tmp_path_factory):
    """Installs a copy of the program, away from the checkout. Gives the kernel's cache."""
    prefix = tmp_path_factory.mktemp("prefix")
    program = shutil.copy(shutil.which("hyperlat"), prefix)
    with pytest.MonkeyPatch.context() as patch:
        patch.setenv("JUPYTER_PATH", str(prefix / "share" / "jupyter"))
        patch.setenv("JUPYTER_RUNTIME_DIR", str(prefix))
        patch.setenv("HYPERLAT_KERNEL_CACHE", str(prefix / "cache"))
        patch.setenv("HYPERLAT_KERNEL", "compiler")
        subprocess.run([program, "kernel", "install", "--lazy", "--prefix", prefix], cwd=prefix, check=True)
        yield prefix / "cache"


class Common:
    """The tests of jupyter-kernel-test, and more, for either engine."""

    engine = ""
    kernel_name = "hyperlat"
    language_name = "go"
    file_extension = ".go"
    code_hello_world = 'fmt.Println("hello, world")'
    code_stderr = 'fmt.Fprintln(os.Stderr, "oops")'
    code_generate_error = 'panic("oops")'
    code_inspect_sample = "model.TauMetric"
    completion_samples = [
        {"text": "model.Bragg", "matches": ["BraggPeaks"]},
        {"text": "p.Int", "matches": ["Intensity"]},
    ]
    complete_code_samples = ["1", "x := 1", "func f() {}\nf()", ""]
    incomplete_code_samples = ["for {", "f(1,", "x := `a", "1 +"]
    invalid_code_samples = ["}", "1 = = 2"]
    code_execute_result = [
        {"code": "6 * 7", "result": "42"},
        {"code": "p.Dim()", "result": "2"},
        {"code": "p", "mime": "text/html"},
        {"code": FIGURE, "mime": "image/svg+xml"},
    ]
    code_display_data = [
        {"code": "Display(p)", "mime": "text/html"},
        {"code": f"Display({FIGURE})", "mime": "image/svg+xml"},
    ]
    # The kernel has no pager, keeps no history and never clears a cell.
    test_pager = test_history = test_clear_output = None

    @classmethod
    def setUpClass(cls):
        with pytest.MonkeyPatch.context() as patch:
            patch.setenv("HYPERLAT_KERNEL", cls.engine)
            super().setUpClass()
        assert cls.kc.execute_interactive(SETUP, timeout=TIMEOUT)["content"]["status"] == "ok"

    def reply(self, request):
        while (message := self.kc.get_shell_msg(timeout=TIMEOUT))["parent_header"]["msg_id"] != request:
            pass
        return message["content"]

    def published(self, request, kind):
        while True:
            message = self.kc.get_iopub_msg(timeout=TIMEOUT)
            if message["parent_header"]["msg_id"] == request and message["msg_type"] == kind:
                return message["content"]

    def assert_alive(self):
        request = self.kc.execute("kept()")
        assert self.reply(request)["status"] == "ok"
        assert self.published(request, "execute_result")["data"] == {"text/plain": "42"}

    def test_interrupt_of_an_endless_loop(self):
        def by_signal():
            os.kill(self.km.provisioner.pid, signal.SIGINT)

        for interrupt in (self.km.interrupt_kernel, by_signal):
            request = self.kc.execute('fmt.Println("started"); for {}')
            self.published(request, "stream")
            interrupt()
            assert self.reply(request)["evalue"] == "the cell was interrupted"
        self.assert_alive()

    def test_progress_and_interrupt_of_a_core_call(self):
        request = self.kc.execute("envelope.Test(ctx, p, m, envelope.Options{NSim: 99999})")
        assert "<progress" in self.published(request, "display_data")["data"]["text/html"]
        self.km.interrupt_kernel()
        # A call that had not returned would get another message.
        assert self.reply(request)["evalue"] == "the cell was interrupted"
        while self.published(request, "update_display_data")["data"]:
            pass
        self.assert_alive()

    def test_panic_in_a_goroutine(self):
        request = self.kc.execute('go func() { panic("oops") }()')
        assert self.published(request, "stream") == {"name": "stderr", "text": "panic in a goroutine: oops\n"}
        self.assert_alive()

    def test_error_of_a_core_call_skips_the_waiting_cells(self):
        first = self.kc.execute("time.Sleep(time.Second / 2); model.TauMetric(ctx, m, -1)")
        second = self.kc.execute("kept = nil")
        assert "the size is -1" in self.reply(first)["evalue"]
        assert self.reply(second).items() >= {"status": "error", "ename": "ExecutionAborted"}.items()
        self.assert_alive()

    def outputs(self, code):
        """Returns the reply to a cell, and the contents of its streams and displays."""
        seen = []
        reply = self.kc.execute_interactive(code, timeout=TIMEOUT, output_hook=seen.append)
        kinds = ("stream", "display_data", "execute_result")
        shown = [m["content"] for m in seen if m["msg_type"] in kinds]
        return reply["content"], [c.get("text") or c["data"] for c in shown if "transient" not in c]

    def test_commands_between_lines_of_go(self):
        reply, shown = self.outputs('done := false; fmt.Println("a")\n!echo b \\\n c >&2\n!done')
        assert (reply["status"], shown) == ("ok", ["a\n", "b c\n", {"text/plain": "true"}])
        assert self.outputs("! true\n!exit 3\nkept = nil")[0]["evalue"] == "exit 3: exit status 3"
        assert self.outputs("!echo\nnothing")[0]["traceback"][-1].endswith("line 2: nothing")


class TestCompiler(Common, jupyter_kernel_test.KernelTests):
    engine = "compiler"

    def test_gonum_and_own_types_display_themselves(self):
        reply, (drawing, own, matrix) = self.outputs(PLOT)
        assert reply["status"] == "ok"
        assert "mean 1.5" in drawing["image/svg+xml"]
        assert (own["text/html"], matrix["text/plain"]) == ("<b>own</b>", "[1  2]")


class TestInterpreter(Common, jupyter_kernel_test.KernelTests):
    """Has also the tests of the protocol, which does not depend on the engine."""

    engine = "interpreter"

    def test_interrupt_of_a_command(self):
        request = self.kc.execute("!echo started; sleep 1000")
        self.published(request, "stream")
        self.km.interrupt_kernel()
        assert self.reply(request)["evalue"] == "the cell was interrupted"
        self.assert_alive()

    def test_a_client_that_does_not_read_holds_up_no_other(self):
        with zmq.Context() as context, context.socket(zmq.SUB) as idle:
            idle.rcvhwm, idle.rcvbuf, idle.linger = 1, 4096, 0
            idle.subscribe(b"")
            idle.connect(f"tcp://{self.km.ip}:{self.km.iopub_port}")
            while not idle.poll(100):
                self.reply(self.kc.kernel_info())
            # That is several times what the system's buffers hold.
            code = 'for i := 0; i < 30; i++ { Display(fmt.Sprintf("%1000000d", i)) }'
            assert len(self.outputs(code)[1]) == 30

    def test_idle_follows_the_reply(self):
        request = self.kc.kernel_info()
        reply = self.kc.get_shell_msg(timeout=TIMEOUT)
        while True:
            status = self.kc.get_iopub_msg(timeout=TIMEOUT)
            if (
                status["parent_header"]["msg_id"] == request
                and status["content"]["execution_state"] == "idle"
            ):
                break
        assert reply["header"]["date"] < status["header"]["date"]

    def test_a_comm_is_closed(self):
        message = self.kc.session.msg("comm_open", {"comm_id": "a", "target_name": "b", "data": {}})
        self.kc.shell_channel.send(message)
        assert self.published(message["msg_id"], "comm_close") == {"comm_id": "a", "data": {}}

    def test_unsigned_messages_are_ignored(self):
        for key in (b"", b"another key"):
            Session(key=key).send(self.kc.shell_channel.socket, "execute_request", {"code": "kept = nil"})
        self.assert_alive()

    def test_silent_cells_and_user_expressions(self):
        self.flush_channels()
        assert self.execute_helper("fmt.Println(1); 2", silent=True)[1] == []
        reply = self.reply(self.kc.execute("", user_expressions={"n": "kept() + 1"}))
        assert reply["user_expressions"]["n"]["data"] == {"text/plain": "43"}

    def test_cursor_counts_code_points(self):
        reply = self.reply(self.kc.complete('f("𝜎", kep)', 10))
        assert (reply["matches"], reply["cursor_start"], reply["cursor_end"]) == (["kept"], 7, 10)

    def test_heartbeat(self):
        with zmq.Context() as context, context.socket(zmq.REQ) as socket:
            socket.connect(f"tcp://{self.km.ip}:{self.km.hb_port}")
            socket.send(b"ping")
            assert socket.poll(1000 * TIMEOUT) and socket.recv() == b"ping"


def test_shutdown_during_a_cell_leaves_nothing(cache):
    manager, client = start_new_kernel(kernel_name="hyperlat", extra_arguments=["--debug"])
    try:
        client.execute("println(); for {}")
        while client.get_iopub_msg(timeout=TIMEOUT)["msg_type"] != "stream":
            pass
        request = client.shutdown()
        validate_message(client.get_control_msg(timeout=TIMEOUT), "shutdown_reply", request)
        assert manager.provisioner.process.wait(TIMEOUT) == 0
        assert not [*cache.glob("session-*"), *cache.rglob("*.so")]
    finally:
        client.stop_channels()
        manager.shutdown_kernel(now=True)


def test_without_a_c_compiler_the_interpreter_runs_the_notebook():
    """`make test-notebooks` runs it compiled."""
    env = {**os.environ, "HYPERLAT_KERNEL": "", "CC": "no-such-compiler", "HYPERLAT_QUICK": "1"}
    notebook = NotebookClient(nbformat.read(NOTEBOOK, as_version=4), timeout=TIMEOUT).execute(env=env)
    outputs = [output for cell in notebook.cells for output in cell.get("outputs", [])]
    assert [output for output in outputs if output.get("name") == "stderr"] == outputs[:1]
    assert "cells are interpreted, because there is no C compiler" in outputs[0].text
