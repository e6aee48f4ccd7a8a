#!/bin/sh
# Builds the package from this checkout, and runs the benchmark on the folder named. No environment is changed.
set -eu
package=$(cd "$(dirname "$0")/.." && pwd)
python=${ANS_PYTHON:-python3}
site="$package/build/bench"

"$python" -m pip install --quiet --root-user-action=ignore --no-index --no-build-isolation --upgrade \
  --target "$site" "$package"
PYTHONPATH="$site" ANS_COMMAND="$package/../bin/ans.js" "$python" "$package/bench/grids.py" "$@"
