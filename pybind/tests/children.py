"""Runs scripts in a child process, for what could hang or kill an interpreter."""

import os
import subprocess
import sys
import textwrap

import pytest

linux = pytest.mark.skipif(sys.platform != "linux", reason="needs /proc, /dev/full or the limits of Linux")
posix = pytest.mark.skipif(os.name != "posix", reason="needs forks, signals or named pipes")

PRELUDE = """
import multiprocessing, os, sys, time
import hyperlat as hl
model, box = hl.GaussianLattice(2, 0.2), hl.Box([0, 0], [300, 300])
def long_call():
    hl.envelope_test(model.sample(box, seed=1), model, nsim=99_999, seed=1)
"""


def start(script, **environment):
    command = [sys.executable, "-u", "-c", PRELUDE + textwrap.dedent(script)]
    return subprocess.Popen(command, stdout=subprocess.PIPE, text=True, env={**os.environ, **environment})


def output(script, **environment):
    with start(script, **environment) as child:
        try:
            text = child.communicate(timeout=120)[0]
        finally:
            child.kill()
    assert child.returncode == 0
    return text
