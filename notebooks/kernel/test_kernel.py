"""Drives the kernel of the `hyperlat` on the PATH through Jupyter's own client, on loopback."""

import os
import signal
import subprocess

import jupyter_kernel_test
import pytest
import zmq
from jupyter_client.manager import start_new_kernel
from jupyter_client.session import Session
from jupyter_kernel_test.msgspec_v5 import validate_message

TIMEOUT = 60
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


@pytest.fixture(scope="module", autouse=True)
def installed(tmp_path_factory):
    prefix = tmp_path_factory.mktemp("prefix")
    subprocess.run(["hyperlat", "kernel", "install", "--prefix", prefix], check=True)
    with pytest.MonkeyPatch.context() as patch:
        patch.setenv("JUPYTER_PATH", str(prefix / "share" / "jupyter"))
        patch.setenv("JUPYTER_RUNTIME_DIR", str(prefix))
        yield


class TestKernel(jupyter_kernel_test.KernelTests):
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

        for interrupt in (self.km.interrupt_kernel, by_signal, by_signal):
            request = self.kc.execute('fmt.Println("started"); for {}')
            self.published(request, "stream")
            interrupt()
            assert self.reply(request)["evalue"] == "the cell was interrupted"
            self.assert_alive()

    def test_progress_and_interrupt_of_a_core_call(self):
        for context in ("ctx", "context.Background()"):
            request = self.kc.execute(f"envelope.Test({context}, p, m, envelope.Options{{NSim: 99999}})")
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
        assert self.reply(second)["status"] == "aborted"
        self.assert_alive()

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


def test_shutdown_during_a_cell():
    manager, client = start_new_kernel(kernel_name="hyperlat")
    try:
        client.execute("for {}")
        while client.get_iopub_msg(timeout=TIMEOUT)["msg_type"] != "execute_input":
            pass
        request = client.shutdown()
        validate_message(client.get_control_msg(timeout=TIMEOUT), "shutdown_reply", request)
        assert manager.provisioner.process.wait(TIMEOUT) == 0
    finally:
        client.stop_channels()
        manager.shutdown_kernel(now=True)
