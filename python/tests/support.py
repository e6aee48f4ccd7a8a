"""Inputs, and ways to run and watch the `ans` command without the package under test."""

import os
import subprocess
import sys
import textwrap
import threading
import time
import traceback
from contextlib import contextmanager, suppress
from pathlib import Path

import numpy as np
import psutil
import pytest

from ans_codec import AnsError

ROOT = Path(__file__).resolve().parents[2]
ANS = os.environ.get("ANS_COMMAND") or str(ROOT / "bin/ans.js")
MIB = 1 << 20
# Only a hang takes this long.
HANG_SECONDS = 120

TEXT = "".join(f"{row},sensor {row % 7},{row * row % 1000 / 10}\n" for row in range(3000)).encode()


def letters(length, seed=0):
    """Bytes of about four bits each, with no repeats to find."""
    return np.random.default_rng(seed).integers(97, 113, length, dtype=np.uint8).tobytes()


def terrain(rows=120, columns=150):
    """A smooth grid of whole numbers from 0 to 120, with a little noise."""
    y, x = np.indices((rows, columns))
    noise = np.random.default_rng(1).integers(0, 2, (rows, columns))
    return (60 + 58 * np.sin(x / 17) * np.cos(y / 11)).astype(int) + noise


def command(data, *flags):
    """What the `ans` command makes of `data`."""
    return subprocess.run([ANS, *flags], input=data, stdout=subprocess.PIPE, check=True).stdout


def python(code, **environment):
    """Run a program that must succeed without a warning, and return its output."""
    result = subprocess.run(
        [sys.executable, "-W", "error::ResourceWarning", "-c", textwrap.dedent(code)],
        env={**os.environ, **environment},
        capture_output=True,
        text=True,
        timeout=HANG_SECONDS,
    )
    assert (result.returncode, result.stderr) == (0, ""), result.stderr
    return result.stdout


@contextmanager
def raises_code(code, match=None):
    with pytest.raises(AnsError, match=match) as caught:
        yield
    assert caught.value.code == code


def wait_until(condition):
    deadline = time.monotonic() + HANG_SECONDS
    while not condition():
        assert time.monotonic() < deadline
        time.sleep(0.005)


def wait_for_exit(process):
    def has_exited():
        try:
            # The other threads of a killed process end a little later than its first.
            return process.status() == psutil.STATUS_ZOMBIE and process.num_threads() == 1
        except psutil.NoSuchProcess:
            return True

    wait_until(has_exited)


def encoder_processes(parent=None):
    """The living `ans --serve` processes that `parent`, by default this process, has started."""
    found = []
    for child in psutil.Process(parent).children():
        with suppress(psutil.NoSuchProcess):
            if "--serve" in child.cmdline():
                found.append(child)
    return found


@contextmanager
def during_request(action):
    """Freeze the encoders, and call `action` with them once this thread is stuck in a request to one."""
    caller = threading.get_ident()
    frozen = encoder_processes()
    assert frozen
    for process in frozen:
        process.suspend()

    def is_in_request():
        return any(
            frame.name == "_request" for frame in traceback.extract_stack(sys._current_frames()[caller])
        )

    def act():
        wait_until(is_in_request)
        # Python would not notice a signal that came just before the caller's system call.
        time.sleep(0.1)
        action(frozen)

    thread = threading.Thread(target=act)
    thread.start()
    try:
        yield
    finally:
        thread.join()
        for process in frozen:
            with suppress(psutil.NoSuchProcess):
                process.resume()
