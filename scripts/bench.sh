#!/usr/bin/env bash
# Reruns the benchmarks in docs/performance.md: those named, or all of them.
# Timings need an idle machine. Exits 1 if any part fails or misses its target.
set -euo pipefail
cd "$(dirname "$0")/.."

PATH="$PWD/.venv/bin:$PATH"

parts=(scenes sqnr fft sensor zoom throughput simulate link sweep sweep-file coordination viewers build)
build="${CARGO_TARGET_DIR:-target}"

release() { cargo build --quiet --release --bin holescan "$@"; }

fit() { cargo run --quiet --example fit -- "$1" "$build/fit/$1"; }

bench() {
    case "$1" in
    sqnr)
        cargo test --quiet -p holescan-testbench --lib fft_is_within -- --nocapture | grep -o 'SQNR.*'
        ;;
    fft) fit fft ;;
    sensor) fit sensor && fit zoom ;;
    zoom) cargo run --quiet --release --example zoom ;;
    throughput)
        scripts/install-tools.sh gnuradio time && release --example rustfft_loop &&
            python3 benchmarks/throughput.py --build "$build/release"
        ;;
    simulate)
        release && time "$build/release/holescan" simulate --channels 1000 --hole-count 10 \
            --gamma 3.981 --holes 2 --procedure sequential --error 1e-4 --trials 1000000 --seed 1
        ;;
    link) cargo run --quiet --example link_cost ;;
    coordination) cargo run --quiet --release --example coordination ;;
    scenes) cargo run --quiet --release --example scenes ;;
    sweep)
        scripts/install-tools.sh rtl-sdr soapysdr0.8-module-rtlsdr && release --example rtlsdr &&
            python3 benchmarks/sweep.py --build "$build/release"
        ;;
    sweep-file)
        scripts/install-tools.sh time && release &&
            python3 benchmarks/sweep_file.py --build "$build/release"
        ;;
    build) scripts/install-tools.sh time && python3 benchmarks/build.py ;;
    viewers) release && python3 benchmarks/viewers.py --build "$build/release" ;;
    esac
}

for part in "$@"; do
    if [[ " ${parts[*]} " != *" $part "* ]]; then
        echo "usage: $0 [PART]...   where a part is one of: ${parts[*]}" >&2
        exit 2
    fi
done
(($# > 0)) || set -- "${parts[@]}"

scripts/install-tools.sh
failed=()
for part in "$@"; do
    printf '\n== %s\n' "$part"
    bench "$part" || failed+=("$part")
done
if ((${#failed[@]} > 0)); then
    echo "failed or missed: ${failed[*]}" >&2
    exit 1
fi
