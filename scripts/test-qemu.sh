#!/usr/bin/env bash
# Runs holescan in a QEMU Linux guest, against the simulated RTL behind a PCI BAR.
# Needs the venv that scripts/test.sh makes, and these Debian packages:
#   qemu-system-x86 linux-image-cloud-amd64 busybox-static cpio verilator
set -euo pipefail
cd "$(dirname "$0")/.."
PATH="$PWD/.venv/bin:$PATH" exec pytest tests/qemu "$@"
