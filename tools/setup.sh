#!/usr/bin/env bash
# Make a venv that sees QGIS, and in it a script `run`, which starts its programs with that QGIS.
#
# A QGIS that is already there is used. Failing that, one is installed: with apt where the user has
# the right to, and otherwise from conda-forge, which needs no root.
# ISOSEIST_FROM=conda takes conda-forge's in any case, and ISOSEIST_CONDA says where it is kept.
set -euo pipefail
cd "$(dirname "$0")/.."
source tools/debian.sh

venv=${1:-.venv}
conda_qgis=3.44
conda_prefix=${ISOSEIST_CONDA:-${XDG_CACHE_HOME:-$HOME/.cache}/isoseist/qgis-$conda_qgis}

has_qgis() {
    "$1" -c 'import qgis.core, matplotlib, pandas, pyproj, scipy, shapely, venv' 2>/dev/null
}

install_from_conda() {
    [ ! -f "$conda_prefix/is-complete" ] || return 0
    local conda
    if ! conda=$(command -v micromamba || command -v mamba || command -v conda); then
        echo "No QGIS was found, and there is no way to install one." >&2
        echo "Install QGIS, or micromamba, mamba or conda, and run this again." >&2
        exit 1
    fi
    "$conda" create --quiet --yes --prefix "$conda_prefix" --override-channels -c conda-forge \
        "qgis=$conda_qgis" scipy pandas shapely matplotlib pyproj pip setuptools wheel poppler
    touch "$conda_prefix/is-complete"
}

python=
if [ "${ISOSEIST_FROM:-}" != conda ]; then
    # The system's Python is the one that sees its QGIS; the first python3 on PATH may be another.
    for candidate in python3 /usr/bin/python3; do
        if has_qgis "$candidate"; then
            python=$("$candidate" -c 'import sys; print(sys.base_prefix)')/bin/python3
            break
        fi
    done
    if [ "${python:-/usr/bin/python3}" = /usr/bin/python3 ] && can_install_packages; then
        install_packages "${qgis_packages[@]}"
        python=/usr/bin/python3
    fi
fi
if [ -z "$python" ]; then
    install_from_conda
    python=$conda_prefix/bin/python3
fi

stamp=$({ pwd; echo "$python"; cat pyproject.toml tools/requirements-dev.txt tools/setup.sh; } | cksum)
[ "$(cat "$venv/stamp" 2>/dev/null)" != "$stamp" ] || exit 0

"$python" -m venv --clear --system-site-packages "$venv"
prefix=$(dirname "$(dirname "$python")")
{
    echo '#!/usr/bin/env bash'
    if [ -d "$prefix/conda-meta" ]; then
        printf 'export CONDA_PREFIX=%q PATH=%q:$PATH\n' "$prefix" "$prefix/bin"
        echo 'for script in "$CONDA_PREFIX"/etc/conda/activate.d/*.sh; do source "$script"; done >/dev/null'
        echo 'export PROJ_NETWORK=OFF  # which the activation has turned on'
    fi
    printf 'exec %q/"$@"\n' "$(cd "$venv" && pwd)/bin"
} >"$venv/run"
chmod +x "$venv/run"
"$venv/run" pip install --quiet -r tools/requirements-dev.txt
# --no-deps keeps pip from replacing the numpy that QGIS was built against.
"$venv/run" pip install --quiet --no-deps --no-build-isolation --editable .
echo "$stamp" >"$venv/stamp"
