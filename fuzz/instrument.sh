#!/usr/bin/env bash
# Runs rustc, adding the coverage counters that guide libFuzzer to our own crates. These flags are
# what cargo-fuzz gives without a sanitizer, and need no nightly compiler.
if [[ ${CARGO_PKG_NAME:-} == holescan* ]]; then
    coverage=-Cllvm-args=-sanitizer-coverage
    exec "$@" -Cpasses=sancov-module "$coverage-level=4" "$coverage-inline-8bit-counters" \
        "$coverage-pc-table" "$coverage-trace-compares"
fi
exec "$@"
