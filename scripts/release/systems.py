"""The systems that holescan is released for, and what each tool calls them."""

from dataclasses import dataclass


@dataclass(frozen=True)
class System:
    # Rust's name, which is also that of the folder that release.sh leaves the program in.
    target: str
    # What the names of its binutils start with.
    tools: str
    # Debian's name, if it is a Linux.
    debian: str | None
    # What runs its programs here.
    runner: tuple[str, ...]

    @property
    def processor(self) -> str:
        return self.target.split("-")[0]

    @property
    def name(self) -> str:
        return f"{'linux' if self.debian else 'windows'}-{self.processor}"

    @property
    def program(self) -> str:
        return "holescan" if self.debian else "holescan.exe"


LINUX = System("x86_64-unknown-linux-gnu", "x86_64-linux-gnu", "amd64", ())
ARM = System(
    "aarch64-unknown-linux-gnu",
    "aarch64-linux-gnu",
    "arm64",
    # The processor of a Raspberry Pi 4, so that any instruction that it lacks is an error.
    ("qemu-aarch64", "-cpu", "cortex-a72", "-L", "/usr/aarch64-linux-gnu"),
)
WINDOWS = System("x86_64-pc-windows-gnu", "x86_64-w64-mingw32", None, ("wine",))
SYSTEMS = (LINUX, ARM, WINDOWS)
