"""The codec "ans" for numcodecs, and so for Zarr's format 2. numcodecs finds it through an entry point."""

from __future__ import annotations

from typing import TYPE_CHECKING

from numcodecs.abc import Codec

from ._buffers import is_array
from ._compress import compress
from ._decompress import decompress
from ._options import DEFAULT_LEVEL, check_codec_options

if TYPE_CHECKING:
    from ._buffers import Data

__all__ = ["Ans"]


class Ans(Codec):
    """Compresses each buffer to one frame, with an array's dtype and shape as hints.

    Args:
        level: The effort, from 1 to 9.
        ultra: The smallest output, slow in both directions. It overrides `level`.
    """

    codec_id = "ans"

    def __init__(self, level: int = DEFAULT_LEVEL, ultra: bool = False) -> None:
        check_codec_options(level, ultra)
        self.level = level
        self.ultra = ultra

    def encode(self, buf: Data) -> bytes:
        """Compress `buf`."""
        return compress(_in_memory_order(buf), self.level, ultra=self.ultra)

    def decode(self, buf: Data, out: Data | None = None) -> Data:
        """Decompress `buf`, into `out` if that is given."""
        if out is None:
            return decompress(buf)
        decompress(buf, _in_memory_order(out))
        return out


def _in_memory_order(data: Data) -> Data:
    """numcodecs takes the bytes of a Fortran-ordered array as they lie, and Zarr relies on that."""
    return data.T if is_array(data) and data.flags.f_contiguous and not data.flags.c_contiguous else data
