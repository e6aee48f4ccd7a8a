"""What happens when Python exits: files that are still being written are completed, and processes stopped."""

import atexit
import gc
import io
import itertools
import os
import weakref
from contextlib import ExitStack

from ._process import stop_all

_files: weakref.WeakValueDictionary[int, io.IOBase] = weakref.WeakValueDictionary()
_serial_numbers = itertools.count()
_WRAPPERS = (io.TextIOWrapper, io.BufferedWriter)


def close_at_exit(file: io.IOBase) -> None:
    """Close `file` at exit if nobody else has. Later, during Python's shutdown, its encoder would be gone."""
    _files[next(_serial_numbers)] = file


def _is_open(file: io.IOBase) -> bool:
    try:
        return not file.closed
    except ValueError:
        # A wrapper that has been detached from its file has nothing left to close.
        return False


def _and_their_wrappers(files: list[io.IOBase]) -> list[io.IOBase]:
    """`files`, and then any buffers that the program has put around them, which may hold unwritten data."""
    if not files:
        return []
    referrers = gc.get_referrers(*files)
    wrappers: list[io.IOBase] = [each for each in referrers if isinstance(each, _WRAPPERS)]
    return files + _and_their_wrappers(wrappers)


@atexit.register
def _finish() -> None:
    # The stack runs last to first, so a wrapper is closed before its file. It goes on after an error.
    with ExitStack() as stack:
        stack.callback(stop_all)
        for file in _and_their_wrappers([file for file in _files.values() if _is_open(file)]):
            stack.callback(file.close)


if hasattr(os, "register_at_fork"):
    # The files that a forked child inherits are the parent's to close.
    os.register_at_fork(after_in_child=_files.clear)
