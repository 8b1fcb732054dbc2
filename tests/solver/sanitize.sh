#!/bin/sh
# Builds the native code with GCC's sanitizers, apart from the installed one, and tests it.
# Usage, from the project's root: sanitize.sh SANITIZERS RUNTIME TESTS
set -eu
python=.venv/bin/python
target=build/sanitize-$1

$python -m pip install --quiet --disable-pip-version-check --no-deps --upgrade --target "$target" \
    --config-settings "cmake.define.MLCLIQUE_SANITIZE=$1" --config-settings install.strip=false .

# -S leaves out the editable install. Python itself frees little at exit, so leaks can't be judged.
# Only one module is built, under the portable one's name: see CMakeLists.txt.
libraries=$($python -c 'import sysconfig; print(sysconfig.get_path("purelib"))')
PYTHONPATH="$target:.:$libraries" ASAN_OPTIONS=detect_leaks=0 TSAN_OPTIONS=halt_on_error=1 \
    MLCLIQUE_PORTABLE=1 \
    LD_PRELOAD="$(g++ -print-file-name="$2") $(g++ -print-file-name=libstdc++.so)" \
    $python -S -P -m pytest -o pythonpath= --capture=sys -k "$3" \
    tests/solver/test_native.py tests/solver/test_engines.py
