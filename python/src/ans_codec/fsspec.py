"""Importing this module registers the compression "ans" and the suffix `.ans` with fsspec."""

from fsspec.compression import register_compression

from ._file import AnsFile

register_compression("ans", AnsFile, "ans", force=True)
