"""Importing this module registers the compression "ans" and the suffix `.ans` with fsspec."""

from fsspec.compression import register_compression

from ._file import AnsFile, PathOrFile


def _open(file: PathOrFile, mode: str = "rb") -> AnsFile:
    # fsspec flushes every file just before it closes it. The usual flush is tuned for a live log, and would
    # make a small file larger than the command makes it.
    return AnsFile(file, mode, independent_flushes=True)


register_compression("ans", _open, "ans", force=True)
