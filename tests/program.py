"""The holescan program, and a small recording for it to scan."""

import cmath
import json
import math
import os
import random
import struct
import subprocess
from pathlib import Path
from typing import Any

ROOT = Path(__file__).resolve().parent.parent
BUILT = ROOT / os.environ.get("CARGO_TARGET_DIR", "target") / "debug" / "holescan"
HOLESCAN = Path(os.environ.get("HOLESCAN", BUILT)).resolve()

POINTS = 64
RATE_HZ = 64_000
FRAMES = 16
BUSY_HZ = [-20_000, -4_000, 4_000, 20_000]
HOLES_HZ = [[-16_000, -8_000], [8_000, 16_000]]
PLAN = ["--range", "-24k:24k", "--channel-width", "8k"]
# Estimating the floor would take more clocks than Icarus can afford.
SEARCH = [*PLAN, "--noise-floor", "-50.3", "--holes", "2", "--json"]
# With this gain, the sensor's 16-bit samples are the file's own.
READING = ["--rate", str(RATE_HZ), "--input-gain", "0"]


def samples() -> list[tuple[int, int]]:
    """Noise, and three tones in each busy channel."""
    rng = random.Random(1)
    tones = [(hz + step, rng.random()) for hz in BUSY_HZ for step in (-2000, 0, 2000)]
    points = (
        complex(rng.gauss(0, 200), rng.gauss(0, 200))
        + sum(600 * cmath.exp(math.tau * 1j * (hz * n / RATE_HZ + turn)) for hz, turn in tones)
        for n in range(POINTS * FRAMES + 5)
    )
    return [(round(point.real), round(point.imag)) for point in points]


def write_recording(folder: Path) -> Path:
    path = folder / "band.cs16"
    path.write_bytes(b"".join(struct.pack("<hh", *sample) for sample in samples()))
    return path


def run(*arguments: str | Path) -> str:
    """What the program prints. It must succeed."""
    command = [HOLESCAN, *arguments]
    return subprocess.run(command, stdout=subprocess.PIPE, text=True, check=True).stdout


def answer(report: str) -> dict[str, Any]:
    """The parts of a scan's JSON report that every device must agree on exactly."""
    fields = json.loads(report)
    return {name: fields[name] for name in ("holes", "samples", "looks", "noise_floor_dbfs")}


def models_answer(recording: Path) -> dict[str, Any]:
    found = answer(run("scan", recording, *READING, *SEARCH, "--points", str(POINTS)))
    assert sorted([hole["low_hz"], hole["high_hz"]] for hole in found["holes"]) == HOLES_HZ
    return found
