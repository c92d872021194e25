#!/usr/bin/env bash
# Builds the last commit for each system, packs the release files in target/release-files/dist, and
# tries each file. Arguments choose among those steps. It needs Debian 12 on x86-64.
set -euo pipefail
cd "$(dirname "$0")/.."

steps=(build pack try)
work=$(realpath -m "${CARGO_TARGET_DIR:-target}/release-files")
clone=$work/clone

# rustup need not have the other systems' standard libraries: Debian's Rust builds them from source.
cross_build() {
    local target=$1 program=$2
    (
        cd "$clone"
        RUSTC=/usr/bin/rustc RUSTC_BOOTSTRAP=1 \
            CARGO_TARGET_AARCH64_UNKNOWN_LINUX_GNU_LINKER=aarch64-linux-gnu-gcc \
            /usr/bin/cargo build --locked --release --bin holescan -Zbuild-std=std,panic_abort \
            --target "$target" --target-dir "$work/cross"
    )
    install -D -t "$work/$target/bin" "$work/cross/$target/release/$program"
}

build() {
    # As Git for Windows clones by default: with no symbolic links, and asking for CRLF.
    rm -rf "$clone"
    git clone --quiet --config core.symlinks=false --config core.autocrlf=true . "$clone"
    (cd "$clone" && cargo fetch --locked)

    # With no target folder given, this compiles everything afresh, as a new user's command does.
    env -u CARGO_TARGET_DIR time -f 'cold build: %U s user, %S s system, %e s by the clock' \
        cargo install --locked --force --git "file://$clone" --root "$work/x86_64-unknown-linux-gnu" holescan
    cross_build aarch64-unknown-linux-gnu holescan
    cross_build x86_64-pc-windows-gnu holescan.exe
}

for step in "$@"; do
    if [[ " ${steps[*]} " != *" $step "* ]]; then
        echo "usage: $0 [STEP]...   where a step is one of: ${steps[*]}" >&2
        exit 2
    fi
done
(($# > 0)) || set -- "${steps[@]}"

scripts/install-tools.sh time unzip python3-wheel rustc-web cargo-web rust-web-src \
    gcc-aarch64-linux-gnu libc6-dev-arm64-cross qemu-user gcc-mingw-w64-x86-64-win32 wine wine64

for step in "$@"; do
    printf '\n== %s (%d s)\n' "$step" "$SECONDS"
    case $step in
    build) build ;;
    pack) .venv/bin/python scripts/release/pack.py "$work" ;;
    try) .venv/bin/python scripts/release/trials.py "$work" ;;
    esac
done
