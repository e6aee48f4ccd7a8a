"""Making native decoders from the arguments of `decompress` and `open`."""

from __future__ import annotations

import operator
from dataclasses import dataclass
from typing import TYPE_CHECKING, Self

from ._buffers import byte_view, to_bytes
from ._errors import AnsError
from ._native import Decoder

if TYPE_CHECKING:
    from ._buffers import Data

DEFAULT_MAX_WINDOW = 2 << 30
# Larger than any real size, and within what the native decoder can hold.
UNLIMITED = 1 << 62


def check_limit(name: str, value: int | None, default: int) -> int:
    """A limit in bytes, which the user may have left out."""
    if value is None:
        return default
    if not hasattr(value, "__index__") or value < 0:
        raise AnsError("INVALID_OPTION", f"{name} must be a whole number of 0 or more, not {value!r}")
    return min(operator.index(value), UNLIMITED)


def output_limit_error(max_output: int) -> AnsError:
    return AnsError("OUTPUT_LIMIT", f"the output would exceed max_output, which is {max_output} bytes")


@dataclass(frozen=True)
class DecoderSettings:
    """What a decoder is made with. Decoders with equal settings are interchangeable."""

    dictionary: bytes | None
    base: memoryview | None
    max_window: int

    @classmethod
    def from_arguments(cls, dictionary: Data | None, patch_from: Data | None, max_window: int | None) -> Self:
        return cls(
            dictionary=None if dictionary is None else to_bytes(dictionary),
            base=None if patch_from is None else byte_view(patch_from),
            max_window=check_limit("max_window", max_window, DEFAULT_MAX_WINDOW),
        )

    def create_decoder(self, *, seekable: bool = False) -> Decoder:
        return Decoder(self.dictionary, self.base, self.max_window, seekable)
