"""Writes and reads real grids in chunks of about 200 kB, beside Blosc with zstd. Both use one thread.

It prints a Markdown table, and whether the elevation grid meets the targets.
"""

import argparse
import itertools
import math
import time
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from pathlib import Path

import numcodecs.blosc
import numpy as np

import ans_codec

ROUNDS = 9
BLOSC_LEVEL = 5
# The most that the elevation grid may take, as multiples of what Blosc takes.
TARGETS = {"size": 0.7, "write time": 4, "read time": 4}


@dataclass(frozen=True)
class Grid:
    """Where an array lies in its file, and how to cut it."""

    name: str
    file: str
    offset: int
    dtype: str
    shape: tuple[int, ...]
    chunk_shape: tuple[int, ...]

    def read_chunks(self, folder: Path) -> list[np.ndarray]:
        """The chunks, each contiguous and little-endian, as Zarr would store them."""
        array = np.fromfile(folder / self.file, self.dtype, math.prod(self.shape), offset=self.offset)
        array = array.reshape(self.shape).astype(array.dtype.newbyteorder("<"))
        cuts = [
            [slice(start, start + step) for start in range(0, length, step)]
            for length, step in zip(self.shape, self.chunk_shape, strict=True)
        ]
        return [np.ascontiguousarray(array[index]) for index in itertools.product(*cuts)]


ELEVATION = Grid("elevation", "N42E001.hgt", 0, ">i2", (1201, 1201), (301, 301))
GRIDS = [
    ELEVATION,
    Grid("star cluster", "m13.fits", 2880, ">i2", (1040, 1392), (260, 348)),
    Grid("infrared sky", "spitzer.fits", 8640, ">f4", (513, 1025), (257, 205)),
    Grid("fMRI", "fmri.nii", 416, "<i2", (48, 96, 128), (8, 96, 128)),
    Grid("MR slice", "mr.dcm", 1698, "<u2", (1024, 1024), (342, 342)),
    Grid("photograph", "astronaut.ppm", 15, "u1", (512, 512, 3), (256, 256, 3)),
]


@dataclass(frozen=True)
class Result:
    """One codec's totals for all the chunks of a grid."""

    size: int
    write_seconds: float
    read_seconds: float


def best_seconds(call: Callable[..., object], inputs: Sequence[object]) -> float:
    """The shortest time that calling `call` on every input takes, in several rounds."""
    times = []
    for _ in range(ROUNDS):
        start = time.perf_counter()
        for item in inputs:
            call(item)
        times.append(time.perf_counter() - start)
    return min(times)


def measure(
    chunks: list[np.ndarray], encode: Callable[[np.ndarray], bytes], decode: Callable[[bytes], bytes]
) -> Result:
    """Check that the chunks come back, and time both directions."""
    packed = [encode(chunk) for chunk in chunks]
    if [decode(frame) for frame in packed] != [chunk.tobytes() for chunk in chunks]:
        raise SystemExit("a chunk did not come back as it was")
    return Result(sum(map(len, packed)), best_seconds(encode, chunks), best_seconds(decode, packed))


def measure_blosc(chunks: list[np.ndarray]) -> Result:
    """Blosc's result with whichever of its shuffles compresses these chunks best."""
    shuffles = (numcodecs.Blosc.NOSHUFFLE, numcodecs.Blosc.SHUFFLE, numcodecs.Blosc.BITSHUFFLE)
    codecs = [numcodecs.Blosc("zstd", BLOSC_LEVEL, shuffle) for shuffle in shuffles]
    best = min(codecs, key=lambda codec: sum(len(codec.encode(chunk)) for chunk in chunks))
    return measure(chunks, best.encode, best.decode)


def compare(grid: Grid, folder: Path) -> dict[str, float]:
    """Print the grid's row of the table, and return its figures as multiples of Blosc's."""
    chunks = grid.read_chunks(folder)
    ours = measure(chunks, lambda chunk: ans_codec.compress(chunk, threads=1), ans_codec.decompress)
    blosc = measure_blosc(chunks)
    ratios = {
        "size": ours.size / blosc.size,
        "write time": ours.write_seconds / blosc.write_seconds,
        "read time": ours.read_seconds / blosc.read_seconds,
    }
    cells = [
        grid.name,
        f"{len(chunks)} of {chunks[0].nbytes / 1000:.0f} kB",
        f"{ours.size:,} / {blosc.size:,} = {ratios['size']:.2f}",
        f"{ours.write_seconds * 1000:.0f} / {blosc.write_seconds * 1000:.0f} = {ratios['write time']:.1f}",
        f"{ours.read_seconds * 1000:.1f} / {blosc.read_seconds * 1000:.1f} = {ratios['read time']:.1f}",
    ]
    print(f"| {' | '.join(cells)} |", flush=True)
    return ratios


def main() -> None:
    """Run the benchmark."""
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("folder", type=Path, help=f"holds {', '.join(grid.file for grid in GRIDS)}")
    folder = parser.parse_args().folder
    numcodecs.blosc.use_threads = False

    start = time.perf_counter()
    ans_codec.compress(b"")
    print(f"Starting the encoder's process took {time.perf_counter() - start:.2f} s.")
    print(f"Each cell is ans / Blosc (zstd {BLOSC_LEVEL}, best shuffle). Times are the best of {ROUNDS}.\n")
    print("| grid | chunks | bytes | write, ms | read, ms |\n|---|--:|--:|--:|--:|")
    ratios = {grid: compare(grid, folder) for grid in GRIDS}

    print()
    for name, target in TARGETS.items():
        ratio = ratios[ELEVATION][name]
        verdict = "met" if ratio <= target else "MISSED"
        print(f"Elevation, {name}: {ratio:.2f} of Blosc's; the target of at most {target} is {verdict}.")


if __name__ == "__main__":
    main()
