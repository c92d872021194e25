#!/usr/bin/env bash
# Runs holescan in a QEMU Linux guest, against the simulated RTL behind a PCI BAR.
# Installs what it lacks, a kernel image for the guest included.
set -euo pipefail
cd "$(dirname "$0")/.."
scripts/install-tools.sh g++ make verilator qemu-system-x86 linux-image-cloud-amd64 busybox-static cpio
PATH="$PWD/.venv/bin:$PATH" exec pytest tests/qemu "$@"
