"""`open` and `AnsFile`, which follow `gzip.open` and `gzip.GzipFile`."""

from __future__ import annotations

import io
import operator
import os
import weakref
from contextlib import ExitStack
from typing import TYPE_CHECKING, Literal, TypeAlias, Unpack, overload

from ._buffers import byte_view
from ._decoders import UNLIMITED, DecoderSettings, check_limit
from ._exit import close_at_exit
from ._options import DEFAULT_LEVEL, CompressOptions, FrameSettings, check_names
from ._reader import Reader, Source
from ._writer import Destination, Writer, check_settings

if TYPE_CHECKING:
    from typing_extensions import Buffer

    from ._buffers import Data

PathOrFile: TypeAlias = str | bytes | os.PathLike[str] | os.PathLike[bytes] | Source | Destination
BinaryMode: TypeAlias = Literal["r", "rb", "w", "wb", "a", "ab", "x", "xb"]
TextMode: TypeAlias = Literal["rt", "wt", "at", "xt"]

_BUFFER_BYTES = 1 << 16


class FileOptions(CompressOptions, total=False):
    """The keyword arguments that `open` passes to `AnsFile`."""

    dictionary: Data | None
    patch_from: Data | None
    max_output: int | None
    max_window: int | None
    compresslevel: int | None


class AnsFile(io.BufferedIOBase):
    """A compressed file, open for reading or for writing its original bytes. See `open` for the arguments."""

    __module__ = "ans_codec"

    def __init__(
        self,
        file: PathOrFile,
        mode: str = "rb",
        level: int = DEFAULT_LEVEL,
        *,
        dictionary: Data | None = None,
        patch_from: Data | None = None,
        max_output: int | None = None,
        max_window: int | None = None,
        compresslevel: int | None = None,
        **options: Unpack[CompressOptions],
    ) -> None:
        self._reader: io.BufferedReader[Reader] | None = None
        self._writer: Writer | None = None
        self._cleanup = ExitStack()
        self._is_closing = False
        self._file: object = None
        self._name: str | bytes = ""
        if mode not in ("r", "rb", "w", "wb", "a", "ab", "x", "xb"):
            raise ValueError(f"invalid mode: {mode!r}")
        self.mode = "rb" if mode.startswith("r") else "wb"

        if self.mode == "rb":
            check_names(options)
            decoding = DecoderSettings.from_arguments(dictionary, patch_from, max_window)
            limit = check_limit("max_output", max_output, UNLIMITED)
            self._file = self._open_file(file, "r")
            if not isinstance(self._file, Source):
                raise TypeError(f"file must be a path or have a read method, not {type(file).__name__}")
            self._reader = io.BufferedReader(Reader(self._file, decoding, limit), _BUFFER_BYTES)
        else:
            level = level if compresslevel is None else compresslevel
            encoding = FrameSettings.from_arguments(level, dictionary, patch_from, options)
            check_settings(encoding)
            self._file = self._open_file(file, mode[0])
            if not isinstance(self._file, Destination):
                raise TypeError(f"file must be a path or have a write method, not {type(file).__name__}")
            self._writer = Writer(self._file, encoding)
            self._cleanup.callback(self._writer.close)
            close_at_exit(self)
        name = getattr(self._file, "name", "")
        self._name = name if isinstance(name, str | bytes) else ""

    def _open_file(self, file: PathOrFile, mode: str) -> object:
        if isinstance(file, io.TextIOBase):
            raise TypeError("the compressed file must be open in binary mode")
        if not isinstance(file, str | bytes | os.PathLike):
            return file
        # Without a buffer, a forked child has no bytes that it could write a second time.
        return self._cleanup.enter_context(io.FileIO(os.fspath(file), mode))

    def __repr__(self) -> str:
        return f"<ans_codec.AnsFile name={self.name!r} mode={self.mode!r}>"

    @property
    def name(self) -> str | bytes:
        """The name of the compressed file, or `""` if it has none."""
        return self._name

    def fileno(self) -> int:
        """The descriptor of the compressed file."""
        self._check_open()
        if not hasattr(self._file, "fileno"):
            raise io.UnsupportedOperation("the compressed file has no descriptor")
        return int(self._file.fileno())

    def close(self) -> None:
        """Complete the file. A file object that the caller gave stays open."""
        self._is_closing = True
        try:
            self._cleanup.close()
        finally:
            # Callers such as fsspec keep no reference to their file object, and count on its being collected.
            self._reader = self._writer = self._file = None
            super().close()

    def readable(self) -> bool:
        """Whether the file was opened for reading."""
        self._check_open()
        return self._reader is not None

    def writable(self) -> bool:
        """Whether the file was opened for writing."""
        self._check_open()
        return self._writer is not None

    def seekable(self) -> bool:
        """Always true, as for gzip. A pipe, or a file that is being written, can only go forwards."""
        self._check_open()
        return True

    def read(self, size: int | None = -1, /) -> bytes:
        """Read `size` bytes, or all that are left."""
        return self._open_reader().read(size)

    def read1(self, size: int = -1, /) -> bytes:
        """Read up to `size` bytes, decoding at most one more chunk."""
        return self._open_reader().read1(size)

    def readinto(self, buffer: Buffer, /) -> int:
        """Fill `buffer`, and return the number of bytes read."""
        return self._open_reader().readinto(buffer)

    def readline(self, size: int | None = -1, /) -> bytes:
        """Read one line, or at most `size` bytes of it."""
        return self._open_reader().readline(size)

    def peek(self, size: int = 0, /) -> bytes:
        """Return some of the next bytes without moving past them."""
        return self._open_reader().peek(size)

    def write(self, data: Data, /) -> int:
        """Write any buffer, and return its length in bytes."""
        content = byte_view(data)
        self._open_writer().write(content)
        return len(content)

    def flush(self) -> None:
        """Make all that has been written readable. It ends the current chunk, which costs some size."""
        self._check_open()
        if self._writer is not None and not self._is_closing:
            self._writer.flush()

    def tell(self) -> int:
        """The position in the original bytes."""
        return self._writer.position if self._writer is not None else self._open_reader().tell()

    def seek(self, offset: int, whence: int = io.SEEK_SET, /) -> int:
        """Go to a position in the original bytes.

        Reading skips the chunks before it without decoding them. Writing can only go forwards, and fills
        the gap with zeros.
        """
        if self._writer is None:
            return self._open_reader().seek(offset, whence)
        if whence not in (io.SEEK_SET, io.SEEK_CUR):
            raise ValueError("a file that is being written can seek only from its start or its position")
        gap = operator.index(offset) - (self.tell() if whence == io.SEEK_SET else 0)
        if gap < 0:
            raise io.UnsupportedOperation("a file that is being written cannot seek backwards")
        while gap > 0:
            gap -= self.write(bytes(min(gap, _BUFFER_BYTES)))
        return self.tell()

    def rewind(self) -> None:
        """Go back to the start of a file that is being read."""
        self._open_reader().seek(0)

    def _check_open(self) -> None:
        if self.closed:
            raise ValueError("I/O operation on closed file")

    def _open_reader(self) -> io.BufferedReader[Reader]:
        if self._reader is None:
            self._check_open()
            raise io.UnsupportedOperation("the file is not open for reading")
        return self._reader

    def _open_writer(self) -> Writer:
        if self._writer is None:
            self._check_open()
            raise io.UnsupportedOperation("the file is not open for writing")
        return self._writer


class _TextFile(io.TextIOWrapper):
    def close(self) -> None:
        # TextIOWrapper flushes before it closes. A real flush would make the bytes differ from the command's.
        if isinstance(self.buffer, AnsFile):
            self.buffer._is_closing = True
        super().close()


@overload
def open(
    file: PathOrFile,
    mode: BinaryMode = "rb",
    level: int = DEFAULT_LEVEL,
    encoding: None = None,
    errors: None = None,
    newline: None = None,
    **options: Unpack[FileOptions],
) -> AnsFile: ...
@overload
def open(
    file: PathOrFile,
    mode: TextMode,
    level: int = DEFAULT_LEVEL,
    encoding: str | None = None,
    errors: str | None = None,
    newline: str | None = None,
    **options: Unpack[FileOptions],
) -> io.TextIOWrapper: ...
@overload
def open(
    file: PathOrFile,
    mode: str,
    level: int = DEFAULT_LEVEL,
    encoding: str | None = None,
    errors: str | None = None,
    newline: str | None = None,
    **options: Unpack[FileOptions],
) -> AnsFile | io.TextIOWrapper: ...
def open(
    file: PathOrFile,
    mode: str = "rb",
    level: int = DEFAULT_LEVEL,
    encoding: str | None = None,
    errors: str | None = None,
    newline: str | None = None,
    **options: Unpack[FileOptions],
) -> AnsFile | io.TextIOWrapper:
    """Open a compressed file, as `gzip.open` does. It streams in bounded memory both ways.

    Args:
        file: A path, or a binary file object, which is left open.
        mode: `"r"`, `"w"`, `"a"` or `"x"`, followed by `"b"` for bytes (the default) or `"t"` for text.
        level: The effort when writing, from 1 to 9. gzip's name for it, `compresslevel`, works too.
        encoding: For text, as in the built-in `open`. So are `errors` and `newline`.
        **options: The other keyword arguments of `compress` when writing, and of `decompress` when reading.
    """
    if "t" not in mode:
        for name, value in (("encoding", encoding), ("errors", errors), ("newline", newline)):
            if value is not None:
                raise ValueError(f"argument {name!r} is not supported in binary mode")
        return AnsFile(file, mode, level, **options)

    if mode not in ("rt", "wt", "at", "xt"):
        raise ValueError(f"invalid mode: {mode!r}")
    encoding = io.text_encoding(encoding)
    # A wrong encoding or newline should fail before the file is overwritten.
    io.TextIOWrapper(io.BytesIO(), encoding, errors, newline).close()
    text = _TextFile(AnsFile(file, mode[0], level, **options), encoding, errors, newline)
    if text.writable():
        close_at_exit(text)
        # Objects in a garbage cycle are closed in no set order, and the text must be written first. This
        # reference keeps the binary file from being garbage until `text` is.
        weakref.finalize(text, lambda _: None, text.buffer)
    return text
