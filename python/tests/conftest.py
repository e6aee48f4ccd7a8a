import os
import signal

import pytest
from support import ANS, encoder_processes, wait_for_exit


def pytest_configure():
    os.environ["ANS_COMMAND"] = ANS
    os.environ.pop("ANS_LEVEL", None)
    # A shell starts a background job with Ctrl-C ignored, and the tests that press it would wait for ever.
    signal.signal(signal.SIGINT, signal.default_int_handler)


@pytest.fixture(autouse=True)
def in_empty_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


@pytest.fixture
def no_encoders():
    """Start without the encoders that earlier tests have left idle."""
    for process in encoder_processes():
        process.kill()
        wait_for_exit(process)
