"""Compares the processor time of a cold release build of the last commit with that of an older one.

Both are cloned afresh and built at once, so that whatever else slows the machine slows both. They
share one core, since two virtual cores need not be equally fast. Needs the time package. Exits 1
unless the last commit meets `MOST_SHARE`.
"""

import os
import subprocess
import sys
import tempfile
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

# A release that compiled every crate at level 3, and the share of its time that a build may take.
BASELINE = "ccc3bb4"
MOST_SHARE = 2 / 3

REPOSITORY = Path(__file__).resolve().parent.parent


def clone(revision: str, scratch: Path) -> Path:
    """A new checkout whose crates are downloaded."""
    folder = scratch / revision
    subprocess.run(["git", "clone", "--quiet", REPOSITORY, folder], check=True)
    subprocess.run(["git", "checkout", "--quiet", "--detach", revision], cwd=folder, check=True)
    subprocess.run(["cargo", "fetch", "--quiet", "--locked"], cwd=folder, check=True)
    return folder


def processor_seconds(checkout: Path) -> float:
    times = checkout / "times.txt"
    build = "cargo build --quiet --release --locked --jobs 1 --bin holescan --target-dir target"
    # A wrapper such as sccache would make the build a warm one.
    environment = {**os.environ, "RUSTC_WRAPPER": ""}
    command = ["time", "-f", "%U %S", "-o", str(times), *build.split()]
    subprocess.run(command, cwd=checkout, env=environment, check=True)
    return sum(map(float, times.read_text().split()))


def main() -> None:
    os.sched_setaffinity(0, {min(os.sched_getaffinity(0))})
    with tempfile.TemporaryDirectory() as scratch, ThreadPoolExecutor() as pool:
        checkouts = [clone(revision, Path(scratch)) for revision in (BASELINE, "HEAD")]
        old_s, new_s = pool.map(processor_seconds, checkouts)
    share = new_s / old_s
    print(f"{BASELINE}: {old_s:.0f} s. The last commit: {new_s:.0f} s, or {share:.2f} of that")
    if share > MOST_SHARE:
        sys.exit(f"missed: the target is {MOST_SHARE:.2f}")


if __name__ == "__main__":
    main()
