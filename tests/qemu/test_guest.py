"""The real program in a Linux guest, reaching the simulated RTL through sysfs and a mapped BAR."""

import json
import os
import re
import shutil
import socket
import subprocess
from pathlib import Path

import program
import proxy
import pytest
from serial_protocol import Client

PATIENCE_S = 300


def kernel():
    found = os.environ.get("HOLESCAN_KERNEL") or max(Path("/boot").glob("vmlinuz-*"), default=None)
    assert found, "install linux-image-cloud-amd64, or set HOLESCAN_KERNEL"
    return found


def initramfs(folder):
    root = folder / "root"
    linked = subprocess.run(["ldd", program.HOLESCAN], capture_output=True, text=True, check=True)
    files = {path[1:]: path for path in re.findall(r"/\S+", linked.stdout)}
    files |= {"bin/busybox": shutil.which("busybox"), "holescan": program.HOLESCAN}
    files["init"] = Path(__file__).with_name("init.sh")
    for name, source in files.items():
        (root / name).parent.mkdir(parents=True, exist_ok=True)
        shutil.copy(source, root / name)
    for name in ("proc", "sys", "dev", "etc"):
        (root / name).mkdir()
    (root / "etc/passwd").write_text("user:x:1000:1000::/:/bin/sh\n")
    (root / "search").write_text(" ".join(program.SEARCH))
    (root / "reading").write_text(" ".join(program.READING))
    program.write_recording(root)
    names = "".join(f"{path.relative_to(root)}\n" for path in sorted(root.rglob("*")))
    pack = ["cpio", "--create", "--quiet", "--format=newc", "--owner=0:0", "-O", folder / "initrd"]
    subprocess.run(pack, input=names, text=True, cwd=root, check=True)
    return folder / "initrd"


def boot(folder, sensor):
    """Runs the guest to its end, and gives what it printed."""
    ours, theirs = socket.socketpair()
    ours.settimeout(PATIENCE_S)
    command = [
        *("qemu-system-x86_64", "-nodefaults", "-nic", "none", "-display", "none", "-no-reboot"),
        *("-accel", "tcg", "-machine", "q35,memory-backend=m", "-m", "512M"),
        *("-object", "memory-backend-memfd,id=m,size=512M,share=on"),
        *("-device", f"x-pci-proxy-dev,id=card,addr=5,fd={theirs.fileno()}"),
        *("-kernel", kernel(), "-initrd", initramfs(folder)),
        *("-append", "console=ttyS0 quiet panic=-1", "-serial", f"file:{folder / 'console'}"),
    ]
    with ours, subprocess.Popen(command, pass_fds=[theirs.fileno()]) as qemu:
        theirs.close()
        try:
            proxy.serve(ours, sensor)
        finally:
            qemu.kill()
    return (folder / "console").read_text(errors="replace")


@pytest.fixture(scope="module")
def folder(tmp_path_factory):
    return tmp_path_factory.mktemp("guest")


@pytest.fixture(scope="module")
def steps(folder):
    """The exit status and the output of each step of init.sh."""
    recording, points = program.write_recording(folder), str(program.POINTS)
    command = [program.HOLESCAN, "emulate", recording, *program.READING, "--points", points]
    with subprocess.Popen(command, stdout=subprocess.PIPE, text=True) as board:
        try:
            console = boot(folder, Client(board.stdout.readline().strip()))
        finally:
            board.kill()
    print(console)
    return {
        name: (int(code), text) for name, code, text in re.findall(r"@@ (\w+) (\d+) (.*)", console)
    }


def test_the_card_is_listed(steps):
    status, listing = steps["devices"]
    assert status == 0
    assert [card["device"] for card in json.loads(listing)["devices"]] == ["pcie:0000:00:05.0"]


@pytest.mark.parametrize("step", ["scan", "replay"])
def test_a_verified_scan_gives_the_models_answer(steps, step, folder):
    status, report = steps[step]
    assert status == 0, report
    assert json.loads(report)["verified"] is True
    assert program.answer(report) == program.models_answer(program.write_recording(folder))


@pytest.mark.parametrize(
    ("step", "cause"),
    [
        ("absent", "there is no PCIe device"),
        ("foreign", "not an FPGA maker's"),
        ("unprivileged", "no permission"),
        ("vanished", "has vanished"),
        ("lockdown", "lockdown"),
    ],
)
def test_each_refusal_is_explained(steps, step, cause):
    status, message = steps[step]
    assert status == 2
    assert cause in message
