from __future__ import annotations

import io
from collections import deque
from contextlib import suppress
from typing import TYPE_CHECKING, overload

from . import _native
from ._buffers import byte_view, is_array
from ._decoders import UNLIMITED, DecoderSettings, check_limit, output_limit_error
from ._errors import AnsError
from ._pool import CORES
from ._reader import Reader

if TYPE_CHECKING:
    from ._buffers import Data

# Reusing a decoder saves preparing its memory and its dictionary, which matters only for a small output.
# After a large one, the decoder may hold a large window.
_MAX_OUTPUT_FOR_REUSE = 4 << 20
_idle: deque[tuple[DecoderSettings, _native.Decoder]] = deque(maxlen=CORES)


def decompressed_size(data: Data) -> int:
    """The number of bytes that `data` decompresses to, read from its headers without decoding anything."""
    return _native.decompressed_size(byte_view(data))


@overload
def decompress(
    data: Data,
    out: None = None,
    max_output: int | None = None,
    dictionary: Data | None = None,
    patch_from: Data | None = None,
    *,
    max_window: int | None = None,
) -> bytes: ...
@overload
def decompress(
    data: Data,
    out: Data,
    max_output: int | None = None,
    dictionary: Data | None = None,
    patch_from: Data | None = None,
    *,
    max_window: int | None = None,
) -> int: ...
def decompress(
    data: Data,
    out: Data | None = None,
    max_output: int | None = None,
    dictionary: Data | None = None,
    patch_from: Data | None = None,
    *,
    max_window: int | None = None,
) -> bytes | int:
    """Decompress `data`, which holds one or more frames. Other threads run meanwhile.

    Args:
        data: The compressed bytes, in any buffer.
        out: A writable buffer or array to fill from its start, in C order.
        max_output: Refuse data that decompresses to more bytes than this. Set it for untrusted data.
        dictionary: The dictionary that the data was compressed with.
        patch_from: The older version that the data is a patch to.
        max_window: Refuse data that needs more bytes of history than this. The default is 2 GiB.

    Returns:
        The original bytes or, with `out`, the number of bytes written there.

    Raises:
        AnsError: The data is damaged, needs another dictionary or base, or is larger than `max_output` or
            `out` allows.
    """
    settings = DecoderSettings.from_arguments(dictionary, patch_from, max_window)
    limit = check_limit("max_output", max_output, UNLIMITED)
    content = byte_view(data)
    size = _original_size(content, settings)
    if size > limit:
        raise output_limit_error(limit)

    decoder = _take_decoder(settings)
    result = (
        _decode_to_bytes(decoder, content, size) if out is None else _decode_into(decoder, content, size, out)
    )
    if size <= _MAX_OUTPUT_FOR_REUSE and settings.base is None:
        _idle.append((settings, decoder))
    return result


def _original_size(content: memoryview, settings: DecoderSettings) -> int:
    try:
        return _native.decompressed_size(content)
    except AnsError:
        pass
    # That error has only a code. A decoder meets the same fault, and says what and where it is.
    return Reader(io.BytesIO(content), settings, UNLIMITED).seek(0, io.SEEK_END)


def _take_decoder(settings: DecoderSettings) -> _native.Decoder:
    with suppress(IndexError):
        idle_settings, decoder = _idle.pop()
        if idle_settings == settings:
            return decoder
    return settings.create_decoder()


def _decode_to_bytes(decoder: _native.Decoder, content: memoryview, size: int) -> bytes:
    try:
        return decoder.decompress(content, size)
    except MemoryError:
        raise AnsError("OUT_OF_MEMORY", f"no memory for {size} bytes of output; read it with open") from None


def _decode_into(decoder: _native.Decoder, content: memoryview, size: int, out: Data) -> int:
    if is_array(out) and out.flags.writeable and not out.flags.c_contiguous:
        contiguous = out.copy(order="C")
        written = _decode_into(decoder, content, size, contiguous)
        out[...] = contiguous
        return written

    target = byte_view(out)
    if target and (target.readonly or (is_array(out) and not out.flags.writeable)):
        raise TypeError("out must be a writable array, or a writable and contiguous buffer")
    if size > len(target):
        raise AnsError("OUTPUT_LIMIT", f"the output has {size} bytes, but out holds only {len(target)}")
    return decoder.decompress_into(content, target[:size] or memoryview(bytearray()))
