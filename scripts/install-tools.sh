#!/usr/bin/env bash
# Installs whichever of the named Debian packages are missing, and the pinned PyPI tools in .venv.
set -euo pipefail
cd "$(dirname "$0")/.."

missing=()
for package in python3-venv "$@"; do
    if [[ $(dpkg-query -W -f='${db:Status-Status}' "$package" 2>/dev/null) != installed ]]; then
        missing+=("$package")
    fi
done
if ((${#missing[@]} > 0)); then
    if command -v apt-get >/dev/null; then
        as_root=(env DEBIAN_FRONTEND=noninteractive)
        ((EUID == 0)) || as_root=(sudo "${as_root[@]}")
        "${as_root[@]}" apt-get update -q
        "${as_root[@]}" apt-get install -y -q --no-install-recommends "${missing[@]}"
    else
        echo "This is not Debian. Make sure you have the equivalents of: ${missing[*]}" >&2
    fi
fi

if ! cmp -s scripts/requirements.txt .venv/requirements.txt; then
    python3 -m venv .venv
    .venv/bin/pip install --quiet --no-compile --requirement scripts/requirements.txt
    cp scripts/requirements.txt .venv/requirements.txt
fi
