#!/bin/sh
# Lints all the Python, and the extension module's C. The tools are those beside ANS_PYTHON, or on PATH.
set -eu
cd "$(dirname "$0")"
PATH="${ANS_PYTHON:+$(dirname "$ANS_PYTHON"):}$PATH"

ruff check .
ruff format --check .
python_headers=$(python3 -c 'import sysconfig; print(sysconfig.get_path("include"))')
clang-tidy --quiet native/module.c -- -std=c11 -Wall -Wextra -I ../c/include -isystem "$python_headers"
