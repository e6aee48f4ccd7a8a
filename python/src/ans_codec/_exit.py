"""What happens when Python exits: files that are still being written are completed, and processes stopped."""

import atexit
import io
import itertools
import os
import weakref
from contextlib import ExitStack

from ._process import stop_all

_files: weakref.WeakValueDictionary[int, io.IOBase] = weakref.WeakValueDictionary()
_serial_numbers = itertools.count()


def close_at_exit(file: io.IOBase) -> None:
    """Close `file` at exit if nobody else has. Later, during Python's shutdown, its encoder would be gone."""
    _files[next(_serial_numbers)] = file


@atexit.register
def _finish() -> None:
    # The stack runs last to first, so a text wrapper is closed before its file. It goes on after an error.
    with ExitStack() as stack:
        stack.callback(stop_all)
        for file in list(_files.values()):
            stack.callback(file.close)


if hasattr(os, "register_at_fork"):
    # The files that a forked child inherits are the parent's to close.
    os.register_at_fork(after_in_child=_files.clear)
