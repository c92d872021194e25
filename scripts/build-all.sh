#!/usr/bin/env bash
# Builds a bitstream for every built-in board and converter. Arguments go to `holescan build`.
set -euo pipefail
cd "$(dirname "$0")/.."

scripts/install-tools.sh
PATH="$PATH:$PWD/.venv/bin"

holescan() { cargo run --quiet --release -- "$@"; }

targets=$(holescan build --list)
failed=0
while read -r -a target; do
    holescan build "${target[@]}" "$@" </dev/null || failed=$((failed + 1))
done <<<"$targets"

if ((failed > 0)); then
    echo "$failed of the builds failed" >&2
    exit 2
fi
