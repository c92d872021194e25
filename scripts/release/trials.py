"""Runs the program from every release file, outside the checkout, against the installed Linux one.

HOLESCAN_RECORDINGS adds a real recording, and a real sweep file from `sweeps` beside that folder.
"""

import argparse
import json
import os
import shutil
import subprocess
import sys
import tempfile
from array import array
from dataclasses import dataclass
from pathlib import Path

from installs import installs, wine
from systems import LINUX, SYSTEMS, WINDOWS, System

# Over ten times the slowest scan under QEMU.
PATIENCE_S = 300

BAND = "--rate 24M --center 98M --range 88M:108M --channel-width 200k"
# The vector kernel differs with the samples' width and with the FFT's size.
SIMULATED = [
    f"band.cs8 {BAND} --verify",
    f"band.cs8 {BAND} --verify --points 512",
    f"band.cs16 {BAND} --verify --points 4096",
    "sweep.csv --channel-width 200k",
]
REAL = {
    "lte-gsm_1852.5M_19200k.cs8": "--channel-width 200k --verify",
    "../sweeps/workbench-uhf.csv": "--channel-width 200k",
}

# What Windows cannot do, and what its error must say.
REFUSED_ON_WINDOWS = {
    "emulate --points 64": "WSL",
    "scan --device pcie:0000:03:00.0": "only from Linux",
    "scan --device COM99": "holescan devices",
    "scan --csv holes.csv --rtl-power HOLES.CSV": "another output",
}


@dataclass(frozen=True)
class Program:
    system: System
    path: Path
    folder: Path

    def run(self, arguments: str, status: int = 0, given: bytes = b"") -> tuple[bytes, str]:
        """Its standard output and standard error. It must end with `status`."""
        command = [*self.system.runner, str(self.path), *arguments.split()]
        done = subprocess.run(
            command,
            check=False,
            cwd=self.folder,
            input=given,
            capture_output=True,
            timeout=PATIENCE_S,
        )
        said = done.stderr.decode(errors="replace")
        self.require(done.returncode == status, f"`{arguments}` gave {done.returncode}: {said}")
        return done.stdout, said

    def require(self, holds: bool, fault: str) -> None:
        if not holds:
            raise SystemExit(f"FAILED: {self.path}: {fault}")

    def holes(self, scan: str, given: bytes = b"") -> list[tuple[float, float]]:
        """Every hole, in order of rank. There is at least one, or the status would not be 0."""
        report = json.loads(self.run(f"scan {scan} --holes all --json", given=given)[0])
        self.require(report["verified"] or "--verify" not in scan, f"`{scan}` was not verified")
        return [(hole["low_hz"], hole["high_hz"]) for hole in report["holes"]]

    def core(self) -> dict[str, bytes]:
        """The files of a generated core. They replace those that an earlier call left."""
        self.run("generate --link axi-lite --out core")
        return {file.name: file.read_bytes() for file in (self.folder / "core").iterdir()}


def write_inputs(linux: Program) -> list[str]:
    """Puts the inputs in the program's folder, and gives the scans of them."""
    linux.run("demo --out band.cs8")
    linux.run(f"scan band.cs8 {BAND} --rtl-power sweep.csv")
    # A low byte that is not zero keeps the reader from taking these for narrower samples.
    codes = array("b", (linux.folder / "band.cs8").read_bytes())
    wide = array("h", (256 * code + index % 7 for index, code in enumerate(codes)))
    (linux.folder / "band.cs16").write_bytes(wide)
    recordings = os.environ.get("HOLESCAN_RECORDINGS")
    if not recordings:
        print("HOLESCAN_RECORDINGS is not set: SKIPPING the scans of real files", file=sys.stderr)
        return SIMULATED
    for name in REAL:
        shutil.copyfile(Path(recordings, name), linux.folder / Path(name).name)
    return SIMULATED + [f"{Path(name).name} {options}" for name, options in REAL.items()]


def try_files_and_pipes(program: Program, linux: Program) -> None:
    piped, samples = f"- --format cs8 {BAND}", (linux.folder / "band.cs8").read_bytes()
    alike = program.holes(piped, samples) == linux.holes(piped, samples)
    program.require(alike, "a pipe gives other holes")
    plot = program.folder / "plot.png"
    plot.write_text("an older file")
    program.run(f"scan band.cs8 {BAND} --plot {plot.name}")
    program.require(plot.read_bytes().startswith(b"\x89PNG\r\n"), "the plot is not a PNG")
    program.require(program.core() == linux.core(), "`generate` writes other files")


def try_windows(program: Program) -> None:
    for arguments, cure in REFUSED_ON_WINDOWS.items():
        _, said = program.run(arguments, status=2)
        program.require(cure in said, f"`{arguments}` does not say {cure!r}: {said}")
    program.run("scan --csv NUL")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("work", type=Path, help="the folder that release.sh builds in")
    work = parser.parse_args().work.resolve()
    dist = work / "dist"
    if not dist.is_dir():
        raise SystemExit(f"there is no {dist}: run `scripts/release.sh build pack` first")
    subprocess.run(["sha256sum", "--check", "--quiet", "SHA256SUMS"], cwd=dist, check=True)
    with tempfile.TemporaryDirectory() as name, wine(work / "wine"):
        folder = Path(name)
        linux = Program(LINUX, work / LINUX.target / "bin" / LINUX.program, folder)
        expected = {scan: linux.holes(scan) for scan in write_inputs(linux)}
        for scan, holes in expected.items():
            print(f"cargo install: {len(holes)} holes from `scan {scan}`", flush=True)
        for system in SYSTEMS:
            for file, path in installs(system, dist, folder):
                program = Program(system, path, folder)
                for scan, holes in expected.items():
                    found = program.holes(scan)
                    program.require(found == holes, f"`scan {scan}` gives {found}, not {holes}")
                print(f"{file.name}: the same holes", flush=True)
            try_files_and_pipes(program, linux)
            if system is WINDOWS:
                try_windows(program)
    print(f"passed: the release files are in {dist}")


if __name__ == "__main__":
    main()
