#!/usr/bin/env bash
# Install the peers that the benchmarks run beside: R's cluster and MCMCpack, and OpenQuake.
set -euo pipefail
cd "$(dirname "$0")/.."
source tools/debian.sh
install_packages r-base-core r-cran-cluster r-cran-mcmcpack

venv=build/openquake
if [ ! -f $venv/ready ]; then
    python3 -m venv --clear $venv
    $venv/bin/pip install --quiet --no-deps openquake.engine==3.26.2 packaging
    # hazardlib imports without GDAL, the one requirement that has no wheel.
    $venv/bin/python -c '
from importlib.metadata import requires
print("\n".join(r for r in requires("openquake.engine") if not r.startswith("gdal")))
' >$venv/requirements.txt
    $venv/bin/pip install --quiet -r $venv/requirements.txt
    touch $venv/ready
fi
