"""The C decoder. Its source is native/module.c, and every error is an AnsError."""

from typing import Final, final

# The events that `Decoder.advance` reports. Any other value asks for input, from the position reported.
OUTPUT: Final[int]
END: Final[int]

def decompressed_size(data: memoryview, /) -> int:
    """Add up the sizes in the chunks' headers."""

@final
class Decoder:
    """Decodes either whole inputs, or one stream. Only one thread at a time may use it."""

    def __new__(
        cls, dictionary: bytes | None, base: memoryview | None, max_window: int, seekable: bool, /
    ) -> Decoder: ...
    def decompress(self, data: memoryview, size: int, /) -> bytes:
        """Decode a whole input, whose `decompressed_size` is `size`."""

    def decompress_into(self, data: memoryview, target: memoryview, /) -> int:
        """Decode a whole input into `target`, and return the number of bytes written."""

    def feed(self, data: bytes, /) -> None:
        """Give the stream the input that `advance` asked for. No bytes mean that the input has ended."""

    def advance(self) -> tuple[int, int, int, int]:
        """Decode until there is output to take, input is needed, or the stream ends.

        Returns the event, the position in the original, the position in the input, and a good number of
        bytes to read next.
        """

    def take(self, target: memoryview, /) -> int:
        """Move as much decoded output to `target` as fits, and return its length."""

    def seek(self, position: int, /) -> None:
        """Make the stream continue from this position in the original."""
