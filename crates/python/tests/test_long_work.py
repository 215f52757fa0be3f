"""Long work lets other threads run, says how far it is, and stops."""

import signal
import subprocess
import sys
import threading
from pathlib import Path

import pytest

import solowell

# Hours of work in one task. Python ends only once the threads that it started are gone.
ENDLESS = """
import os, time, solowell
threads = lambda: len(os.listdir("/proc/self/task"))
before = threads()
try:
    settings = {"simulate.years": 90_000_000, "simulate.paths": 64, "estimate.enabled": False, "infer.enabled": False}
    solowell.reproduce(settings=settings, progress=lambda *_: print("working", flush=True))
except KeyboardInterrupt:
    while threads() > before:
        time.sleep(0.01)
    print("stopped", len(solowell.read()))
"""


@pytest.mark.skipif(not Path("/proc/self/task").is_dir(), reason="threads are counted only on Linux")
def test_ctrl_c_ends_the_work_and_leaves_python_usable():
    pipes = {"stdout": subprocess.PIPE, "stderr": subprocess.PIPE, "text": True}
    # A shell may have started the tests with the signal ignored.
    source = f"import signal; signal.signal(signal.SIGINT, signal.default_int_handler)\n{ENDLESS}"
    with subprocess.Popen([sys.executable, "-c", source], **pipes) as child:
        try:
            assert child.stdout.readline() == "working\n"
            child.send_signal(signal.SIGINT)
            out, errors = child.communicate(timeout=20)
        finally:
            child.kill()
    assert out.endswith("stopped 144\n") and errors == ""


def test_another_thread_runs_meanwhile_and_an_error_in_progress_stops_the_work():
    started, answered = threading.Event(), threading.Event()

    def progress(label, done, total):
        assert label and 0 <= done <= total
        started.set()
        if answered.is_set():
            raise InterruptedError

    threading.Thread(target=lambda: started.wait() and answered.set(), daemon=True).start()
    with pytest.raises(InterruptedError):
        solowell.reproduce("extended", progress=progress)


def test_progress_is_shown_only_when_asked_for(capfd):
    solowell.evidence(threads=1)
    assert capfd.readouterr() == ("", "")
    solowell.evidence(threads=1, progress=True)
    assert "\revidence " in capfd.readouterr().err
