"""Puts this folder on the import path, and builds the program unless HOLESCAN names one."""

import os
import subprocess

import pytest
from program import ROOT


@pytest.fixture(scope="session", autouse=True)
def _built_program():
    if "HOLESCAN" not in os.environ:
        subprocess.run(["cargo", "build", "--quiet", "--bin", "holescan"], cwd=ROOT, check=True)
