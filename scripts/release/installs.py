"""Gets the program out of each release file as its user would, but into a folder of our own."""

import os
import subprocess
import sys
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

from systems import LINUX, System


def quietly(*command: str | Path) -> None:
    subprocess.run(command, check=True, stdout=subprocess.DEVNULL)


def only(dist: Path, pattern: str) -> Path:
    found = list(dist.glob(pattern))
    if len(found) != 1:
        raise SystemExit(f"{dist} should hold one {pattern}: run `scripts/release.sh pack`")
    return found[0]


def from_archive(system: System, dist: Path, folder: Path) -> tuple[Path, Path]:
    file = only(dist, f"holescan-*-{system.name}.*")
    if system.debian:
        quietly("tar", "-xf", file, "-C", folder)
    else:
        quietly("unzip", file, "-d", folder)
    return file, only(folder, f"*/{system.program}")


def from_wheel(system: System, dist: Path, folder: Path) -> tuple[Path, Path]:
    file = only(dist, f"*manylinux*{system.processor}.whl" if system.debian else "*win_amd64.whl")
    pip = [sys.executable, "-m", "pip", "install", "--no-index", "--root-user-action=ignore"]
    # pip must find by itself that this system's wheel suits it.
    foreign = [] if system is LINUX else ["--no-deps", "--platform", file.stem.split("-")[-1]]
    quietly(*pip, *foreign, "--target", folder, file)
    return file, folder / "bin" / system.program


def from_deb(system: System, dist: Path, folder: Path) -> tuple[Path, Path]:
    file = only(dist, f"holescan_*_{system.debian}.deb")
    if system is LINUX:
        quietly("apt-get", "install", "--simulate", file)
    quietly("dpkg-deb", "--extract", file, folder)
    return file, folder / "usr/bin" / system.program


def installs(system: System, dist: Path, scratch: Path) -> Iterator[tuple[Path, Path]]:
    """Each of the system's release files, and the program that came out of it."""
    for install in [from_archive, from_wheel] + ([from_deb] if system.debian else []):
        folder = scratch / f"{system.name} {install.__name__}"
        folder.mkdir()
        yield install(system, dist, folder)


@contextmanager
def wine(prefix: Path) -> Iterator[None]:
    """While this lasts, `wine` runs programs on a Windows of its own in `prefix`."""
    # Without the overrides, Wine offers to download .NET and a browser.
    os.environ.update(WINEPREFIX=str(prefix), WINEDEBUG="-all", WINEDLLOVERRIDES="mscoree,mshtml=")
    prefix.mkdir(exist_ok=True)
    try:
        quietly("wineboot", "--init")
        source = Path(__file__).with_name("bcryptprimitives.c")
        library = prefix / "drive_c/windows/system32" / source.with_suffix(".dll").name
        quietly("x86_64-w64-mingw32-gcc", "-shared", "-o", library, source)
        yield
    finally:
        quietly("wineserver", "--wait")
