#!/usr/bin/env bash
# Install what is missing on Debian or Ubuntu: QGIS from the system's packages, then a venv.
set -euo pipefail
cd "$(dirname "$0")/.."

source tools/debian.sh
install_packages "${qgis_packages[@]}"

# The system's Python is the one that sees QGIS; the first python3 on PATH may be another.
stamp=$({ pwd; cat pyproject.toml tools/requirements-dev.txt; } | sha256sum)
if [ "$(cat .venv/stamp 2>/dev/null)" != "$stamp" ]; then
    /usr/bin/python3 -m venv --clear --system-site-packages .venv
    .venv/bin/pip install --quiet -r tools/requirements-dev.txt
    # --no-deps keeps pip from replacing the numpy that QGIS was built against.
    .venv/bin/pip install --quiet --no-deps --no-build-isolation --editable .
    echo "$stamp" >.venv/stamp
fi
