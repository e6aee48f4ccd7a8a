"""Decompressing a file as it is read."""

from __future__ import annotations

import io
import operator
from typing import TYPE_CHECKING, Protocol, runtime_checkable

from . import _native
from ._decoders import UNLIMITED, DecoderSettings, output_limit_error

if TYPE_CHECKING:
    from typing_extensions import Buffer

# Fewer reads are faster, but after a seek most of a longer read would be thrown away.
_MIN_READ_BYTES = 1 << 13
# ANS_TO_END: given this position, the decoder finds the end from the headers alone.
_TO_END = (1 << 64) - 1


@runtime_checkable
class Source(Protocol):
    """A binary file that is open for reading."""

    def read(self, size: int, /) -> bytes: ...


@runtime_checkable
class _SeekableSource(Protocol):
    def seekable(self) -> bool: ...
    def seek(self, position: int, /) -> int: ...
    def tell(self) -> int: ...


class Reader(io.RawIOBase):
    """The original bytes of a compressed file. It holds one chunk, and the window if the file has one."""

    def __init__(self, source: Source, settings: DecoderSettings, max_output: int) -> None:
        # A buffered pipe's `read` would wait for more bytes than a live stream has sent.
        self._read = source.read1 if isinstance(source, io.BufferedReader) else source.read
        self._seekable = source if isinstance(source, _SeekableSource) and source.seekable() else None
        self._input_start = 0 if self._seekable is None else self._seekable.tell()
        self._decoder = settings.create_decoder(seekable=self._seekable is not None)
        self._max_output = max_output
        self._position = 0

    def readable(self) -> bool:
        return True

    def seekable(self) -> bool:
        """Always true, as for gzip, because even a pipe can go forwards."""
        return True

    def tell(self) -> int:
        return self._position

    def readinto(self, buffer: Buffer, /) -> int:
        if not self._decode_next():
            return 0
        if self._position >= self._max_output:
            raise output_limit_error(self._max_output)
        length = self._decoder.take(memoryview(buffer).cast("B")[: self._max_output - self._position])
        self._position += length
        return length

    def readall(self) -> bytes:
        # The inherited method reads only 8 KiB at a time.
        output = io.BytesIO()
        piece = memoryview(bytearray(1 << 18))
        while length := self.readinto(piece):
            output.write(piece[:length])
        return output.getvalue()

    def seek(self, offset: int, whence: int = io.SEEK_SET, /) -> int:
        """Go to a position in the original. As in gzip, one outside it is moved to the nearer end."""
        if whence not in (io.SEEK_SET, io.SEEK_CUR, io.SEEK_END):
            raise ValueError(f"whence must be 0, 1 or 2, not {whence}")
        start = self._position
        if self._seekable is None and offset < (start if whence == io.SEEK_SET else 0):
            raise io.UnsupportedOperation("cannot seek backwards, because the compressed file cannot")
        try:
            if whence == io.SEEK_END:
                self._go_to(_TO_END)
            if whence == io.SEEK_SET or offset != 0:
                target = operator.index(offset) + (0 if whence == io.SEEK_SET else self._position)
                self._go_to(min(max(target, 0), UNLIMITED))
        except BaseException:
            # The buffer above this reader assumes that a failed seek has not moved it.
            if self._seekable is not None:
                self._decoder.seek(start)
                self._position = start
            raise
        return self._position

    def _go_to(self, position: int) -> None:
        self._decoder.seek(position)
        self._position = position
        # Only the chunk's header can tell whether the position is past the end.
        self._decode_next()

    def _decode_next(self) -> bool:
        """Feed the decoder until it has output. Returns false at the end of the original."""
        while True:
            event, position, input_position, wanted = self._decoder.advance()
            if event == _native.OUTPUT:
                return True
            if event == _native.END:
                self._position = min(self._position, position)
                return False
            if self._seekable is not None:
                self._seekable.seek(self._input_start + input_position)
            self._decoder.feed(self._read(max(wanted, _MIN_READ_BYTES)))
