#!/usr/bin/env bash
# Run the tests on QGIS 3.40 in a Debian 13 tree, which is built at the first use. Needs root.
# ISOSEIST_TREE says where the tree is kept, and DEBIAN_MIRROR where its packages come from.
set -euo pipefail
cd "$(dirname "$0")/.."
source tools/debian.sh

tree=${ISOSEIST_TREE:-/var/tmp/isoseist-trixie}
packages=("${qgis_packages[@]}" python3-pytest python3-pytest-xdist)

if [ ! -f "$tree/etc/apt/sources.list" ] || [ -d "$tree/debootstrap" ]; then
    install_packages debootstrap
    if [ -z "${DEBIAN_MIRROR:-}" ] && [ "$(. /etc/os-release && echo "$ID")" = debian ]; then
        as_root apt-get update
        release=$(. /etc/os-release && echo "$VERSION_CODENAME")
        DEBIAN_MIRROR=$(apt-get indextargets --format '$(REPO_URI)' "Release: $release" | sed -n 1p)
    fi
    as_root debootstrap --variant=minbase --include=ca-certificates trixie "$tree" ${DEBIAN_MIRROR:-}
    as_root cp /etc/ssl/certs/ca-certificates.crt "$tree/etc/ssl/certs/"
fi
as_root cp /etc/hosts /etc/resolv.conf "$tree/etc/"

# The mounts live in a namespace of their own, so they go when the run ends, however it ends.
as_root unshare --mount bash -euc '
    tree=$1 data=$2 packages=$3
    shift 3
    mkdir -p "$tree/src/isoseist" "$tree/data"
    mount --rbind /dev "$tree/dev"
    mount --rbind /proc "$tree/proc"
    mount --bind -o ro . "$tree/src/isoseist"
    [ -z "$data" ] || mount --bind -o ro "$data/.." "$tree/data"  # with what lies beside it
    chroot "$tree" bash -euc "source /src/isoseist/tools/debian.sh; install_packages $packages"
    chroot "$tree" env -i -C /src/isoseist HOME=/root PATH=/usr/bin:/bin LANG=C.UTF-8 \
        OPENBLAS_NUM_THREADS=1 PYTHONPYCACHEPREFIX=/var/cache/python \
        ISOSEIST_QGIS=3.40 ISOSEIST_DATA="${data:+/data/$(basename "$data")}" \
        python3 -m pytest -q --numprocesses 2 -p no:cacheprovider "$@"
' - "$tree" "${ISOSEIST_DATA:-}" "${packages[*]}" "$@"
