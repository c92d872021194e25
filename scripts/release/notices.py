"""Gathers the licences of the crates that are compiled into the program."""

import json
import re
import subprocess
from collections import defaultdict
from pathlib import Path
from typing import Any

LICENCE_FILE = re.compile(r"licen[sc]e|copying|copyright|notice", re.IGNORECASE)
RULE = "=" * 80

PREFACE = """\
holescan contains the Rust standard library (MIT OR Apache-2.0) and the crates below. The source of
each is at https://crates.io/crates/NAME/VERSION. Their own licence files follow the list.
"""


def cargo(checkout: Path, *arguments: str) -> str:
    return subprocess.check_output(["cargo", *arguments, "--locked"], cwd=checkout, text=True)


def packages(checkout: Path) -> list[dict[str, Any]]:
    """What cargo knows of the workspace's crates and of all that they use."""
    return list(json.loads(cargo(checkout, "metadata", "--format-version=1"))["packages"])


def notices(checkout: Path, target: str) -> str:
    """A list of the crates in the program for `target`, then each licence text once."""
    options = "--package=holescan --edges=normal,no-proc-macro --prefix=none"
    tree = cargo(checkout, "tree", *options.split(), f"--target={target}")
    linked = {" ".join(line.split()[:2]) for line in tree.splitlines()}
    listed = []
    users = defaultdict(list)
    for crate in packages(checkout):
        name = f"{crate['name']} v{crate['version']}"
        if name not in linked or crate["source"] is None:
            continue
        if not crate["license"]:
            raise SystemExit(f"{name} states no licence: find out whether it may be released")
        authors = f", by {', '.join(crate['authors'])}" if crate["authors"] else ""
        listed.append(f"{name}: {crate['license']}{authors}")
        # A font, or code from elsewhere, may have a licence of its own deeper in the crate.
        for path in sorted(Path(crate["manifest_path"]).parent.rglob("*")):
            if path.is_file() and LICENCE_FILE.match(path.name) and path.suffix != ".rs":
                users[path.read_text(errors="replace").strip()].append(name)
    texts = [f"{RULE}\n{', '.join(names)}\n{RULE}\n\n{text}\n" for text, names in users.items()]
    return "\n".join([PREFACE, *listed, "", *texts])
