"""The codec "ans" for Zarr's format 3. Zarr finds it through an entry point, so reading needs no import."""

from __future__ import annotations

import asyncio
import math
from dataclasses import dataclass
from typing import TYPE_CHECKING, Self

from zarr.abc.codec import BytesBytesCodec

from ._compress import compress
from ._decompress import decompress
from ._errors import AnsError
from ._hints import hints_for_dtype
from ._options import DEFAULT_LEVEL, CompressOptions, check_codec_options

if TYPE_CHECKING:
    from zarr.abc.buffer import Buffer
    from zarr.core.array_spec import ArraySpec
    from zarr.core.common import JSON

__all__ = ["AnsCodec"]


@dataclass(frozen=True)
class AnsCodec(BytesBytesCodec):
    """Compresses each chunk to one frame, with the chunk's dtype and shape as hints.

    Args:
        level: The effort, from 1 to 9.
        ultra: The smallest output, slow in both directions. It overrides `level`.
    """

    is_fixed_size = False

    level: int = DEFAULT_LEVEL
    ultra: bool = False

    def __post_init__(self) -> None:
        check_codec_options(self.level, self.ultra)

    @classmethod
    def from_dict(cls, data: dict[str, JSON]) -> Self:
        """Make the codec from its entry in an array's metadata.

        Unknown settings are ignored, because a frame can be read without knowing how it was written.
        """
        configuration = data.get("configuration", {})
        if data.get("name") != "ans" or not isinstance(configuration, dict):
            raise AnsError("INVALID_OPTION", f'expected the metadata of the codec "ans", not {data!r}')
        return cls(configuration.get("level", DEFAULT_LEVEL), configuration.get("ultra", False))

    def to_dict(self) -> dict[str, JSON]:
        """The codec's entry in an array's metadata."""
        configuration: dict[str, JSON] = {"level": self.level}
        if self.ultra:
            configuration["ultra"] = True
        return {"name": "ans", "configuration": configuration}

    def compute_encoded_size(self, input_byte_length: int, chunk_spec: ArraySpec) -> int:
        """As for every compressor, the size is not known in advance."""
        raise NotImplementedError

    def _encode_sync(self, chunk_bytes: Buffer, chunk_spec: ArraySpec) -> Buffer:
        content = chunk_bytes.as_numpy_array().data
        options = _hints(chunk_spec, content.nbytes)
        options["ultra"] = self.ultra
        return chunk_spec.prototype.buffer.from_bytes(compress(content, self.level, **options))

    def _decode_sync(self, chunk_bytes: Buffer, chunk_spec: ArraySpec) -> Buffer:
        return chunk_spec.prototype.buffer.from_bytes(decompress(chunk_bytes.as_numpy_array().data))

    async def _encode_single(self, chunk_bytes: Buffer, chunk_spec: ArraySpec) -> Buffer:
        return await asyncio.to_thread(self._encode_sync, chunk_bytes, chunk_spec)

    async def _decode_single(self, chunk_bytes: Buffer, chunk_spec: ArraySpec) -> Buffer:
        return await asyncio.to_thread(self._decode_sync, chunk_bytes, chunk_spec)


def _hints(chunk_spec: ArraySpec, length: int) -> CompressOptions:
    dtype = chunk_spec.dtype.to_native_dtype()
    if dtype.hasobject or length != math.prod(chunk_spec.shape) * dtype.itemsize:
        # These are not the array's own bytes, but strings of varying length or the output of another codec.
        return {}
    # Zarr stores numbers as little-endian unless told otherwise, which a compressor cannot see. The encoder
    # also tries what it finds unaided, so a wrong hint costs only time.
    return hints_for_dtype(dtype.newbyteorder("<"), chunk_spec.shape)
