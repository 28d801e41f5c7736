# Shared by the set-up scripts, which run on Debian or Ubuntu.

qgis_packages=(qgis python3-qgis qgis-providers python3-numpy python3-scipy python3-pandas
    python3-shapely python3-pyproj python3-matplotlib python3-gdal python3-venv
    xvfb xauth fonts-dejavu-core poppler-utils git python3-setuptools python3-wheel)

as_root() {
    if [ "$(id -u)" = 0 ]; then "$@"; else sudo "$@"; fi
}

can_install_packages() {
    command -v apt-get >/dev/null && { [ "$(id -u)" = 0 ] || sudo -n true 2>/dev/null; }
}

install_packages() {
    local missing=() package status
    for package in "$@"; do
        status=$(dpkg-query -W -f '${db:Status-Status}' "$package" 2>/dev/null || true)
        [ "$status" = installed ] || missing+=("$package")
    done
    if [ ${#missing[@]} -gt 0 ]; then
        as_root apt-get update
        as_root env DEBIAN_FRONTEND=noninteractive \
            apt-get install -y --no-install-recommends "${missing[@]}"
    fi
}
