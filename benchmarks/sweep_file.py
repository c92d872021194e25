"""Times `holescan scan` on a day's rtl_power log of 1 GB, and checks its answer.

The log has a sweep of 470 to 630 MHz every 10 s. One channel in twenty is free, and one of those
holds a signal in a single sweep. Needs numpy, the time package, 1 GB in the temporary folder, and
`cargo build --release --bin holescan`. Exits 1 unless the holes are exactly the free channels, at
100 MB/s or more and in under 200 MB.
"""

import argparse
import json
import subprocess
import sys
import tempfile
import time
from pathlib import Path
from statistics import median

import numpy as np

LOW_HZ, STEP_HZ, HOPS, HOP_BINS, CHANNEL_BINS = 470_000_000, 10_000, 64, 250, 20
SWEEPS, PERIOD_S, FRAMES = 8640, 10, 400
CHANNELS = HOPS * HOP_BINS // CHANNEL_BINS
QUIET = range(7, CHANNELS, 20)
BURST_CHANNEL, BURST_SWEEP = QUIET[11], 5000
# Formatting 138 million numbers would take minutes, so each row is one of this many.
VARIANTS = 50
RUNS = 3
LEAST_MB_PER_S, MOST_MB = 100, 200


def write_log(path: Path) -> None:
    random = np.random.default_rng(1)
    snrs = 10 ** (random.uniform(6, 35, CHANNELS) / 10)
    snrs[QUIET] = 0

    def hops() -> list[str]:
        powers = np.repeat(1 + snrs, CHANNEL_BINS).reshape(HOPS, HOP_BINS)
        levels = 10 * np.log10(powers * random.gamma(FRAMES, 1 / FRAMES, powers.shape)) - 48
        lows = range(LOW_HZ, LOW_HZ + HOPS * HOP_BINS * STEP_HZ, HOP_BINS * STEP_HZ)
        return [
            f"{low}, {low + HOP_BINS * STEP_HZ}, {STEP_HZ:.2f}, {FRAMES}, "
            + ", ".join(f"{db:.2f}" for db in [*row, row[-1]])
            for low, row in zip(lows, levels, strict=True)
        ]

    variants = [hops() for _ in range(VARIANTS)]
    snrs[BURST_CHANNEL] = 4
    burst = hops()
    with path.open("w") as log:
        for sweep in range(SWEEPS):
            stamp = time.strftime("2024-05-01, %H:%M:%S", time.gmtime(sweep * PERIOD_S))
            rows = [variants[pick][hop] for hop, pick in enumerate(random.choice(VARIANTS, HOPS))]
            log.writelines(f"{stamp}, {row}\n" for row in (burst if sweep == BURST_SWEEP else rows))


def read_s(path: Path) -> float:
    """The time that it takes only to read the file."""
    start = time.monotonic()
    with path.open("rb", buffering=0) as file:
        while file.read(1 << 16):
            pass
    return time.monotonic() - start


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--build", type=Path, default=Path("target/release"), help="cargo's output")
    program = parser.parse_args().build / "holescan"
    with tempfile.TemporaryDirectory() as folder:
        log = Path(folder) / "day.csv"
        write_log(log)
        size_mb = log.stat().st_size / 1e6
        scan = [str(program), "scan", str(log), "--channel-width=200k", "--holes=all", "--json"]
        timed = ["/usr/bin/time", "--format=%e %U %S %M", *scan]
        runs = [
            subprocess.run(timed, capture_output=True, text=True, check=True) for _ in range(RUNS)
        ]
        reading_s = read_s(log)
    costs = [[float(figure) for figure in run.stderr.split()[-4:]] for run in runs]
    wall_s, user_s, system_s, peak_kb = (median(column) for column in zip(*costs, strict=True))
    holes = json.loads(runs[0].stdout)["holes"]
    named = {round((hole["low_hz"] - LOW_HZ) / (CHANNEL_BINS * STEP_HZ)) for hole in holes}
    free = set(QUIET) - {BURST_CHANNEL}
    speed, peak_mb = size_mb / wall_s, peak_kb / 1e3
    print(f"{size_mb:.0f} MB in {wall_s:.1f} s ({user_s + system_s:.1f} s on the processor)")
    print(
        f"{speed:.0f} MB/s, {wall_s / reading_s:.0f} times as long as reading it, in {peak_mb:.0f} MB"
    )
    print(f"{len(named & free)} of {len(free)} free channels named, and {len(named - free)} others")
    return 0 if named == free and speed >= LEAST_MB_PER_S and peak_mb < MOST_MB else 1


if __name__ == "__main__":
    sys.exit(main())
