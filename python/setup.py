"""Builds the extension module together with the C decoder. The rest is in pyproject.toml."""

import shutil
from pathlib import Path

from setuptools import Extension, setup
from setuptools.command.build_ext import build_ext
from setuptools.command.sdist import sdist

HERE = Path(__file__).resolve().parent
# An sdist, which always has a PKG-INFO, holds a copy of the decoder. A checkout has it beside this folder.
DECODER = HERE / "c" if (HERE / "PKG-INFO").exists() else HERE.parent / "c"


class BuildWithDecoder(build_ext):
    """Adds the decoder's sources only now, because setuptools refuses to list files outside this folder."""

    def build_extension(self, extension: Extension) -> None:
        """Compile the decoder into the extension module."""
        sources = sorted(DECODER.glob("src/**/*.c"))
        if not sources:
            raise SystemExit(f"the C decoder is not in {DECODER}; build from a whole checkout, or an sdist")
        extension.sources = [*extension.sources, *map(str, sources)]
        extension.depends = [*extension.depends, *map(str, DECODER.glob("**/*.h"))]
        extension.include_dirs = [str(DECODER / "include")]
        super().build_extension(extension)


class SdistWithDecoder(sdist):
    """Makes an sdist that builds without the rest of the repository."""

    def make_release_tree(self, base_dir: str, files: list[str]) -> None:
        """Copy the decoder in beside the package's own files."""
        super().make_release_tree(base_dir, files)
        for folder in ("include", "src"):
            shutil.copytree(DECODER / folder, Path(base_dir, "c", folder), dirs_exist_ok=True)


# With the stable ABI, one wheel serves Python 3.11 and every later version.
native = Extension(
    "ans_codec._native",
    sources=["native/module.c"],
    py_limited_api=True,
    extra_compile_args=["-O3", "-fvisibility=hidden"],
)

setup(
    ext_modules=[native],
    cmdclass={"build_ext": BuildWithDecoder, "sdist": SdistWithDecoder},
    options={"bdist_wheel": {"py_limited_api": "cp311"}},
)
