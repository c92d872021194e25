#!/usr/bin/env bash
# Installs the tools it lacks, then runs every linter and every test but the QEMU one.
# HOLESCAN_RECORDINGS names the folder of real recordings; docs/testing.md lists them.
set -euo pipefail
cd "$(dirname "$0")/.."

step() { printf '\n== %s (%d s)\n' "$1" "$SECONDS"; }

step tools
scripts/install-tools.sh g++ make iverilog verilator rtl-sdr shellcheck
PATH="$PWD/.venv/bin:$PATH"

step linters
cargo fmt --all --check
cargo clippy --locked --all-targets -- -D warnings
RUSTDOCFLAGS='-D warnings' cargo doc --locked --no-deps --lib
git ls-files -z '*.sh' .ci/run | xargs -0 shellcheck
ruff check .
ruff format --check .
mypy

step "Rust tests"
skips=()
if [[ -z ${HOLESCAN_RECORDINGS:-} ]]; then
    echo "HOLESCAN_RECORDINGS is not set: SKIPPING the tests on real recordings" >&2
    skips+=(--skip recordings:: --skip a_real_recording)
fi
if [[ ! -f ${HOLESCAN_RECORDINGS:-/nowhere}/../reference/error-probability.csv ]]; then
    echo "no reference/error-probability.csv beside the recordings: SKIPPING its test" >&2
    skips+=(--skip reference_errors)
fi
# The first call of a yowasp tool compiles it. Tests that start together would each do that.
for tool in yosys nextpnr-ecp5 nextpnr-ice40; do "yowasp-$tool" --version; done
cargo test --locked -- --include-ignored "${skips[@]}"

step "link cost"
cargo run --locked --quiet --example link_cost

step "independent bus models"
pytest --ignore tests/qemu

step passed
