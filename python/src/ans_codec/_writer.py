"""Compressing a file as it is written."""

import dataclasses
import os
import sys
import threading
from collections.abc import Callable
from typing import Protocol, runtime_checkable

from . import _pool
from ._encoder import PIECE_BYTES, Encoder
from ._errors import AnsError
from ._interrupts import deferred_interrupt
from ._options import FrameSettings


@runtime_checkable
class Destination(Protocol):
    """A binary file that is open for writing."""

    def write(self, data: bytes, /) -> int | None: ...


def check_settings(settings: FrameSettings) -> None:
    """Fail now if the options are wrong or the command is missing, before any file is overwritten."""
    without_base_bytes = dataclasses.replace(
        settings, base=None if settings.base is None else memoryview(b"")
    )
    _pool.run_frame(without_base_bytes, lambda _: None)


class Writer:
    """Writes one frame.

    It collects input until it has a whole piece or is flushed, and only then reserves an encoder. So any
    number of small files can be open without a process for each.
    """

    def __init__(self, destination: Destination, settings: FrameSettings) -> None:
        self._destination = destination
        self._settings = settings
        self._owner = os.getpid()
        self._lock = threading.RLock()
        self._encoder: Encoder | None = None
        self._unsent = bytearray()
        self._sent_bytes = 0
        self._flushed_bytes = 0
        # Once a request or a write to the destination has failed, the frame has a gap and cannot go on.
        self._failure: BaseException | None = None

    @property
    def position(self) -> int:
        return self._sent_bytes + len(self._unsent)

    def write(self, data: memoryview) -> None:
        self._check_owner()
        with self._lock:
            self._check_complete()
            while len(data) > (room := PIECE_BYTES - len(self._unsent)):
                self._unsent += data[:room]
                data = data[room:]
                self._send(Encoder.write)
            self._unsent += data

    def flush(self) -> None:
        """Make everything written so far readable from the destination."""
        self._check_owner()
        with self._lock:
            self._check_complete()
            if self.position > self._flushed_bytes:
                self._send(Encoder.flush)
                self._flushed_bytes = self.position
            if hasattr(self._destination, "flush"):
                self._destination.flush()

    def close(self) -> None:
        """End the frame. In a forked child this does nothing, because the parent will end it."""
        if os.getpid() != self._owner:
            return
        # A `with` block that is being left because of the failure should report that, not a second error.
        if self._failure is not None and self._failure is sys.exception():
            return
        with self._lock, deferred_interrupt():
            self._check_complete()
            if self._encoder is None:
                self._write_output(_pool.run_frame(self._settings, self._end_small_frame))
            else:
                self._send(Encoder.end)
                self._release_encoder()

    def _end_small_frame(self, encoder: Encoder) -> bytes:
        return encoder.end(memoryview(self._unsent))

    def _send(self, request: Callable[[Encoder, memoryview], bytes]) -> None:
        # The encoder holds input that exists nowhere else. If Ctrl-C cut a request short, that would be lost,
        # and the `with` block that is being left could not complete the file.
        with deferred_interrupt():
            if self._encoder is None:
                self._encoder = _pool.reserve(self._settings)
            try:
                self._write_output(request(self._encoder, memoryview(self._unsent)))
                self._sent_bytes += len(self._unsent)
                self._unsent = bytearray()
            except BaseException as error:
                self._failure = error
                self._release_encoder()
                raise

    def _write_output(self, output: bytes) -> None:
        while output:
            # An unbuffered file may take only a part. Some file-like objects take all and return nothing.
            written = self._destination.write(output)
            output = b"" if written is None else output[written:]

    def _release_encoder(self) -> None:
        encoder, self._encoder = self._encoder, None
        if encoder is not None:
            _pool.release(encoder)

    def _check_owner(self) -> None:
        if os.getpid() != self._owner:
            raise AnsError(
                "INVALID_INPUT", "this file was opened before a fork, and only the parent can write it"
            )

    def _check_complete(self) -> None:
        if self._failure is not None:
            message = (
                "an earlier write failed, so the file is incomplete; `ans -d --recover` reads what it has"
            )
            raise AnsError("WORKER_FAILED", message) from self._failure
