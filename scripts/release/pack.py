"""Packs each system's program as an archive, a wheel and, for Linux, a .deb."""

import argparse
import hashlib
import os
import re
import shutil
import subprocess
import tarfile
import tempfile
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from notices import notices, packages
from systems import SYSTEMS, System

# The shared libraries that every Debian, and every system that takes a manylinux wheel, has.
USUAL_LIBRARIES = re.compile(r"lib(c|m|dl|pthread|gcc_s)\.so\.\d+|ld-linux.*")


@dataclass(frozen=True)
class Release:
    """What goes into one system's files."""

    system: System
    crate: dict[str, Any]
    maintainer: str
    program: Path
    licences: list[Path]
    checkout: Path

    @property
    def version(self) -> str:
        return str(self.crate["version"])

    def glibc(self) -> str:
        """The oldest C library that runs the program. It must need no unusual library."""
        headers = output(f"{self.system.tools}-objdump", "--private-headers", self.program)
        for library in re.findall(r"NEEDED +(\S+)", headers):
            if not USUAL_LIBRARIES.fullmatch(library):
                raise SystemExit(f"the program needs {library}, which the packages do not declare")
        return f"2.{max(map(int, re.findall(r'GLIBC_2[.]([0-9]+)', headers)))}"

    def copy_manual(self, folder: Path) -> None:
        copy([self.checkout / "README.md", *self.licences], folder)
        shutil.copytree(self.checkout / "docs", folder / "docs")


def output(*command: str | Path) -> str:
    return subprocess.check_output(command, text=True).strip()


def copy(files: list[Path], folder: Path) -> None:
    folder.mkdir(parents=True, exist_ok=True)
    for file in files:
        shutil.copy(file, folder)


def write_fields(path: Path, fields: list[tuple[str, str]], body: str = "") -> None:
    path.parent.mkdir(parents=True, exist_ok=True)
    path.write_text("".join(f"{name}: {value}\n" for name, value in fields) + body)


def archive(release: Release, stage: Path, dist: Path) -> None:
    name = f"holescan-{release.version}-{release.system.name}"
    copy([release.program], stage / name)
    release.copy_manual(stage / name)
    if release.system.debian:
        with tarfile.open(dist / f"{name}.tar.gz", "w:gz") as file:
            file.add(stage / name, name, filter=owned_by_root)
    else:
        shutil.make_archive(str(dist / name), "zip", stage)


def owned_by_root(entry: tarfile.TarInfo) -> tarfile.TarInfo:
    entry.uid = entry.gid = 0
    entry.uname = entry.gname = "root"
    return entry


def wheel(release: Release, stage: Path, dist: Path) -> None:
    name, system = f"holescan-{release.version}", release.system
    platform = "win_amd64"
    if system.debian:
        platform = f"manylinux_{release.glibc().replace('.', '_')}_{system.processor}"
    info = stage / f"{name}.dist-info"
    copy([release.program], stage / f"{name}.data/scripts")
    copy(release.licences, info / "licenses")
    metadata = [
        ("Metadata-Version", "2.4"),
        ("Name", "holescan"),
        ("Version", release.version),
        ("Summary", release.crate["description"]),
        ("License-Expression", release.crate["license"]),
        *(("License-File", licence.name) for licence in release.licences),
        ("Description-Content-Type", "text/markdown"),
    ]
    write_fields(info / "METADATA", metadata, "\n" + (release.checkout / "README.md").read_text())
    tag = f"py3-none-{platform}"
    layout = [("Wheel-Version", "1.0"), ("Root-Is-Purelib", "false"), ("Tag", tag)]
    write_fields(info / "WHEEL", layout)
    output("/usr/bin/python3", "-m", "wheel", "pack", "--dest-dir", dist, stage)


def deb(release: Release, stage: Path, dist: Path) -> None:
    copy([release.program], stage / "usr/bin")
    manual = stage / "usr/share/doc/holescan"
    release.copy_manual(manual)
    (manual / "copyright").write_text("\n".join(file.read_text() for file in release.licences))
    size = sum(file.stat().st_size for file in stage.rglob("*") if file.is_file())
    control = [
        ("Package", "holescan"),
        ("Version", release.version),
        ("Architecture", str(release.system.debian)),
        ("Maintainer", release.maintainer),
        ("Section", "hamradio"),
        ("Priority", "optional"),
        ("Installed-Size", str(size // 1024)),
        ("Depends", f"libc6 (>= {release.glibc()}), libgcc-s1"),
        ("Suggests", "libsoapysdr0.8, soapysdr0.8-module-rtlsdr, verilator, g++, openfpgaloader"),
        ("Description", f"finder of free radio channels\n {release.crate['description']}."),
    ]
    write_fields(stage / "DEBIAN/control", control)
    output("dpkg-deb", "--root-owner-group", "--build", stage, dist)


def pack(system: System, work: Path, scratch: Path, dist: Path) -> None:
    checkout, built = work / "clone", work / system.target / "bin" / system.program
    if not built.is_file():
        raise SystemExit(f"there is no {built}: run `scripts/release.sh build` first")
    scratch.mkdir()
    program, third_party = scratch / system.program, scratch / "THIRD-PARTY.txt"
    output(f"{system.tools}-strip", "-o", program, built)
    third_party.write_text(notices(checkout, system.target))
    release = Release(
        system,
        next(crate for crate in packages(checkout) if crate["name"] == "holescan"),
        output("git", "-C", checkout, "log", "-1", "--format=%cn <%ce>"),
        program,
        [checkout / "LICENSE-APACHE", checkout / "LICENSE-MIT", third_party],
        checkout,
    )
    for form in (archive, wheel, deb) if system.debian else (archive, wheel):
        form(release, scratch / form.__name__, dist)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("work", type=Path, help="the folder that release.sh builds in")
    work = parser.parse_args().work
    # Whoever installs the files must be able to read them.
    os.umask(0o022)
    with tempfile.TemporaryDirectory(dir=work) as scratch:
        dist = Path(scratch, "dist")
        dist.mkdir()
        for system in SYSTEMS:
            pack(system, work, Path(scratch, system.name), dist)
        sums = "".join(
            f"{hashlib.sha256(file.read_bytes()).hexdigest()}  {file.name}\n"
            for file in sorted(dist.iterdir())
        )
        (dist / "SHA256SUMS").write_text(sums)
        shutil.rmtree(work / "dist", ignore_errors=True)
        dist.rename(work / "dist")
    print(sums, end="")


if __name__ == "__main__":
    main()
