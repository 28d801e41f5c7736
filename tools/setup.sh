#!/usr/bin/env bash
# Install what is missing on Debian or Ubuntu: QGIS from the system's packages, then a venv.
set -euo pipefail
cd "$(dirname "$0")/.."

packages=(qgis python3-qgis qgis-providers python3-numpy python3-scipy python3-pandas
    python3-shapely python3-pyproj python3-matplotlib python3-gdal python3-venv
    xvfb xauth fonts-dejavu-core poppler-utils)

missing=()
for package in "${packages[@]}"; do
    status=$(dpkg-query -W -f '${db:Status-Status}' "$package" 2>/dev/null || true)
    [ "$status" = installed ] || missing+=("$package")
done
if [ ${#missing[@]} -gt 0 ]; then
    as_root=()
    [ "$(id -u)" = 0 ] || as_root=(sudo)
    "${as_root[@]}" apt-get update
    "${as_root[@]}" env DEBIAN_FRONTEND=noninteractive \
        apt-get install -y --no-install-recommends "${missing[@]}"
fi

# The system's Python is the one that sees QGIS; the first python3 on PATH may be another.
stamp=$({ pwd; cat pyproject.toml tools/requirements-dev.txt; } | sha256sum)
if [ "$(cat .venv/stamp 2>/dev/null)" != "$stamp" ]; then
    /usr/bin/python3 -m venv --clear --system-site-packages .venv
    .venv/bin/pip install --quiet -r tools/requirements-dev.txt
    # --no-deps keeps pip from replacing the numpy that QGIS was built against.
    .venv/bin/pip install --quiet --no-deps --no-build-isolation --editable .
    echo "$stamp" >.venv/stamp
fi
