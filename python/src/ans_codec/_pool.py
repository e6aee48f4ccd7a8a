"""Sharing encoders among calls and threads.

An encoder belongs to one caller from `_take` until `release`, and is reused only if it has answered every
request. So no reply can reach the wrong caller.

KeyboardInterrupt can arrive between any two lines. For that reason nothing here is counted: a count that
missed one step would stay wrong. An encoder that is dropped on the way is stopped when it is collected.
"""

import os
import threading
from collections.abc import Callable
from dataclasses import dataclass, field
from typing import TypeVar

from ._encoder import Encoder
from ._errors import AnsError
from ._options import FrameSettings

_Result = TypeVar("_Result")

CORES = len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1


@dataclass
class _Slot:
    """The right to keep one encoder busy. There is one for each core, however many threads call."""

    lock: threading.RLock = field(default_factory=threading.RLock)
    # The thread that holds the lock, and those that wait for it.
    threads: set[int] = field(default_factory=set)


_slots = [_Slot() for _ in range(CORES)]
_idle: list[Encoder] = []


def run_frame(settings: FrameSettings, work: Callable[[Encoder], _Result]) -> _Result:
    """Start a frame on a shared encoder, and call `work` with it. If the process dies, it is called again."""
    thread = threading.get_ident()
    # A finalizer or a signal handler may call from inside another call, and must not wait for that one.
    slot = min(_slots, key=lambda slot: (thread not in slot.threads, len(slot.threads)))
    try:
        slot.threads.add(thread)
        with slot.lock:
            encoder, result = _with_retry(settings, work)
            release(encoder)
            return result
    finally:
        slot.threads.discard(thread)


def reserve(settings: FrameSettings) -> Encoder:
    """Start a frame on an encoder that the caller keeps until `release`. This never waits for a slot."""
    encoder, _ = _with_retry(settings, lambda _: None)
    return encoder


def release(encoder: Encoder) -> None:
    """Give an encoder back, whatever state it is in. Never call this twice for one use."""
    if encoder.is_ready and len(_idle) < CORES:
        _idle.append(encoder)
    else:
        encoder.stop()


def _with_retry(settings: FrameSettings, work: Callable[[Encoder], _Result]) -> tuple[Encoder, _Result]:
    try:
        return _attempt(_take(), settings, work)
    except AnsError as error:
        if error.code != "WORKER_FAILED":
            raise
    # Whatever killed that process may be killing the idle ones too, so start a new one.
    return _attempt(Encoder(), settings, work)


def _attempt(
    encoder: Encoder, settings: FrameSettings, work: Callable[[Encoder], _Result]
) -> tuple[Encoder, _Result]:
    try:
        encoder.start(settings)
        return encoder, work(encoder)
    except BaseException:
        release(encoder)
        raise


def _take() -> Encoder:
    while True:
        try:
            encoder = _idle.pop()
        except IndexError:
            break
        if encoder.is_ready:
            return encoder
        encoder.stop()
    return Encoder()


def _reset_in_child() -> None:
    # The threads that held these locks do not exist in a forked child.
    _slots[:] = [_Slot() for _ in range(CORES)]
    _idle.clear()


if hasattr(os, "register_at_fork"):
    os.register_at_fork(after_in_child=_reset_in_child)
