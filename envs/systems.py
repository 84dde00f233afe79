"""Which systems the pinned packages have wheels for. Standard library only."""

import platform
import re
import sys
from typing import NamedTuple

PINS = "requirements.txt"
OLD_PINS = "requirements-old.txt"
OLDEST_PYTHON, NEWEST_PYTHON = (3, 11), (3, 13)

# The oldest version of each system for the usual pins, and for the old ones.
_OLDEST = {
    ("glibc", "x86_64"): {PINS: (2, 28), OLD_PINS: (2, 17)},
    ("glibc", "aarch64"): {PINS: (2, 28)},
    ("macOS", "arm64"): {PINS: (15,), OLD_PINS: (14,)},
}


class System(NamedTuple):
    name: str
    version: str
    machine: str


def this_system() -> System:
    if sys.platform == "darwin":
        return System("macOS", platform.mac_ver()[0], platform.machine())
    name, version = platform.libc_ver()
    return System(name or f"{platform.system()} without glibc", version, platform.machine())


def pins_for(system: System) -> str:
    version = tuple(map(int, re.findall(r"\d+", system.version)))
    for pins, oldest in _OLDEST.get((system.name, system.machine), {}).items():
        if version >= oldest:
            return pins
    sys.exit(
        f"reproduce: there are no packages for {system.name} {system.version} on {system.machine}. "
        "It needs Linux with glibc 2.17 or later (2.28 on ARM), or macOS 14 or later with a Python for Apple "
        "silicon. Run it in a Linux container or virtual machine: see docs/start/install.md."
    )
