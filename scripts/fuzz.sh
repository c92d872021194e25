#!/usr/bin/env bash
# Fuzzes the parsers with libFuzzer, on one core: the targets named, or all of them, each for
# FUZZ_SECONDS (600). Needs a C++ compiler. A panic, an input that takes over 60 s, or 1 GB of memory
# is a finding: it is kept in build/fuzz, and the script exits 1. A later run goes on from this one's inputs.
set -euo pipefail
cd "$(dirname "$0")/.."

targets=(sweeps sweep-scans containers sigmf words channels bands calibration serial)
for target in "$@"; do
    if [[ " ${targets[*]} " != *" $target "* ]]; then
        echo "usage: $0 [TARGET]...   where a target is one of: ${targets[*]}" >&2
        exit 2
    fi
done
(($# > 0)) || set -- "${targets[@]}"

# The same versions of the dependencies as everything else has.
cp Cargo.lock fuzz/Cargo.lock
build="${CARGO_TARGET_DIR:-target}/fuzz"
RUSTC_WRAPPER="$PWD/fuzz/instrument.sh" cargo build --manifest-path fuzz/Cargo.toml --target-dir "$build"

# Most parsers take a path, and a folder in memory is many times quicker.
scratch=$(mktemp -d -p /dev/shm 2>/dev/null || mktemp -d)
trap 'rm -rf "$scratch"' EXIT
failed=()
for target in "$@"; do
    folder="build/fuzz/$target"
    mkdir -p "$folder/corpus"
    python3 scripts/fuzz_seeds.py "$target" "$folder/corpus"
    TIMEFORMAT="$target: %0R s, with %0U + %0S s on the processor"
    time HOLESCAN_FUZZ=$target TMPDIR=$scratch "$build/debug/holescan-fuzz" "$folder/corpus" \
        -max_total_time="${FUZZ_SECONDS:-600}" -timeout=60 -rss_limit_mb=1024 -max_len=8192 \
        -artifact_prefix="$folder/" >"$folder/log" 2>&1 || failed+=("$folder/log")
    tail -n 2 "$folder/log"
done
if ((${#failed[@]} > 0)); then
    echo "findings in: ${failed[*]}" >&2
    exit 1
fi
