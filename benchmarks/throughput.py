"""Times `holescan scan` on a cs8 file beside a GNU Radio flowgraph and a bare rustfft loop.

The file is 200 MB of a band with 128 channels, of which 8 are free, so the scan watches to its end.
Everything is held to two cores and run by turns, and each figure is the median. Needs numpy, the
gnuradio and time packages, 2.2 GB in the temporary folder, and
`cargo build --release --bin holescan --example rustfft_loop`.
Exits 1 unless holescan, whole process, meets `TARGETS` and gives one report with every width of vector.
"""

import argparse
import json
import os
import subprocess
import sys
import tempfile
import time
from dataclasses import dataclass
from pathlib import Path
from statistics import median

import numpy as np

POINTS, CHANNELS, WIDTH_HZ = 1024, 128, 160_000
RATE_HZ = CHANNELS * WIDTH_HZ
FREE = (13, 29, 40, 57, 71, 90, 102, 117)
SAMPLES, PERIOD = 100_000_000, 4_000_000
SYSTEM_PYTHON = "/usr/bin/python3"

# The most bits that a vector may have, and the least speed that the scan must then reach, as a
# multiple of the flowgraph's without its start-up. The first holds no processor back.
WIDEST = 512
TARGETS = {WIDEST: 4.0, 256: 1.5, 128: 1.5}


@dataclass
class Run:
    """What one process printed, and what it cost."""

    output: str
    wall_s: float
    cpu_s: float
    peak_mb: float


def record(path: Path, samples: int) -> None:
    """Writes noise whose busy channels are 6 to 20 dB over the floor. It repeats with no seam."""
    rng = np.random.default_rng(1)
    levels_db = rng.uniform(6, 20, CHANNELS)
    levels_db[list(FREE)] = 0
    gains = np.fft.ifftshift(np.repeat(10 ** (levels_db / 20), PERIOD // CHANNELS))
    lines = gains * (rng.standard_normal(PERIOD) + 1j * rng.standard_normal(PERIOD))
    signal = 4 * np.fft.ifft(lines, norm="ortho")
    period = signal.view(np.float64).round().clip(-128, 127).astype(np.int8).tobytes()
    with path.open("wb") as file:
        file.writelines(period for _ in range(samples // PERIOD))


def run(*command: str | Path) -> Run:
    """Runs a command under GNU time, whose own memory is too small to be taken for the child's."""
    start = time.perf_counter()
    done = subprocess.run(
        ["time", "-f", "%U %S %M", *command], capture_output=True, text=True, check=False
    )
    wall_s = time.perf_counter() - start
    if done.returncode != 0:
        sys.exit(f"{' '.join(map(str, command))} failed:\n{done.stderr}")
    user_s, system_s, peak_kb = map(float, done.stderr.splitlines()[-1].split())
    return Run(done.stdout, wall_s, user_s + system_s, peak_kb / 1000)


def scan(holescan: Path, path: Path, bits: int) -> Run:
    """Scans a file, and checks that the scan did all of the work and got it right."""
    plan = ["--rate", str(RATE_HZ), "--range", f"{-RATE_HZ // 2}:{RATE_HZ // 2}"]
    plan += ["--channel-width", str(WIDTH_HZ), "--holes", "3"]
    result = run("env", f"HOLESCAN_VECTOR_BITS={bits}", holescan, "scan", path, *plan, "--json")
    report = json.loads(result.output)
    named = {round(hole["low_hz"] / WIDTH_HZ) + CHANNELS // 2 for hole in report["holes"]}
    frames = path.stat().st_size // 2 // POINTS
    if report["points"] != POINTS or report["looks"] < frames - 3 or not named <= set(FREE):
        sys.exit(
            f"the scan took {report['looks']} frames of {report['points']} points, and named {named}"
        )
    return result


def findings(scanned: Run) -> str:
    """A scan's report, without the two fields that the clock gives."""
    return json.dumps(json.loads(scanned.output) | {"start_time": None, "wall_time_s": None})


def row(name: str, samples: int, runs: list[Run], peer_rate: float) -> float:
    """Prints a row of the table, and returns its ratio to the peer."""
    wall_s = median(run.wall_s for run in runs)
    ratio = samples / wall_s / peer_rate
    print(
        f"| {name} | {samples / wall_s / 1e6:.0f} | {ratio:.2f} | {wall_s:.3f} "
        f"| {median(run.cpu_s for run in runs):.2f} | {max(run.peak_mb for run in runs):.1f} |"
    )
    return ratio


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--rounds", type=int, default=5, help="runs of each program")
    parser.add_argument("--build", type=Path, default=Path("target/release"), help="cargo's output")
    args = parser.parse_args()
    os.sched_setaffinity(0, sorted(os.sched_getaffinity(0))[:2])

    ours: dict[int, list[Run]] = {bits: [] for bits in TARGETS}
    longer, theirs, limits = [], [], []
    with tempfile.TemporaryDirectory() as folder:
        short, long = Path(folder, "short.cs8"), Path(folder, "long.cs8")
        record(short, SAMPLES)
        record(long, 10 * SAMPLES)
        # Writing the files to disk must not compete with what is timed.
        os.sync()
        for _ in range(args.rounds):
            theirs.append(run(SYSTEM_PYTHON, Path(__file__).with_name("flowgraph.py"), short))
            for bits, runs in ours.items():
                runs.append(scan(args.build / "holescan", short, bits))
            longer.append(scan(args.build / "holescan", long, WIDEST))
            limits.append(float(run(args.build / "examples" / "rustfft_loop").output))

    peer_rate = SAMPLES / median(float(run.output) for run in theirs)
    print("| Program | MS/s | Ratio | Wall time, s | CPU time, s | Peak memory, MB |")
    print("|---|---|---|---|---|---|")
    print(
        f"| GNU Radio, flowgraph only | {peer_rate / 1e6:.0f} | 1 | {SAMPLES / peer_rate:.3f} | | |"
    )
    row("GNU Radio, whole process", SAMPLES, theirs, peer_rate)
    faults = []
    for bits, runs in ours.items():
        name = "whole process" if bits == WIDEST else f"held to {bits}-bit vectors"
        if row(f"`holescan scan`, {name}", SAMPLES, runs, peer_rate) < TARGETS[bits]:
            faults.append(f"{name}: under the target of {TARGETS[bits]}")
    row("`holescan scan`, 2 GB", 10 * SAMPLES, longer, peer_rate)
    limit = median(limits)
    print(f"| rustfft alone, one core | {limit / 1e6:.0f} | {limit / peer_rate:.2f} | | | |")
    if len({findings(scanned) for runs in ours.values() for scanned in runs}) > 1:
        faults.append("the reports differ")
    print("\n".join(faults) or "Every target is met, and every width gave the same report.")
    return 1 if faults else 0


if __name__ == "__main__":
    sys.exit(main())
