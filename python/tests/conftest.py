"""What the tests share. `cargo xtask test --only python` builds the package and runs them."""

import importlib
import os
import shutil
import subprocess
from pathlib import Path

import pytest

import efpce
from efpce import Move

ROOT = Path(__file__).resolve().parents[2]


def needs(module):
    """An optional package. Without it the test is skipped, unless all tools are required."""
    if os.environ.get("EFPCE_REQUIRE_TOOLS"):
        return importlib.import_module(module)
    return pytest.importorskip(module)


@pytest.fixture(autouse=True)
def in_scratch_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


@pytest.fixture
def chicken():
    """Aumann's (1974). Its best correlated equilibrium has probabilities 1/2, 1/4, 1/4 and 0."""
    return efpce.Game.from_arrays([[6, 2], [7, 0]], symmetric=True, actions=[["wait", "go"]] * 2)


@pytest.fixture
def entry():
    """The threat to fight is empty."""
    reply = Move("Incumbent", {"fight": (0, 0), "share": (2, 2)}, infoset="reply")
    door = Move("Entrant", {"leave": (1, 5), "enter": reply}, infoset="door")
    return efpce.Game(["Entrant", "Incumbent"], door)


@pytest.fixture
def command():
    """Runs the command `efpce`, and returns its output."""
    binary = os.environ.get("EFPCE_COMMAND") or shutil.which("efpce")
    assert binary, "set EFPCE_COMMAND to the binary"

    def run(*words):
        done = subprocess.run([binary, *words], capture_output=True, check=True, encoding="utf-8")
        return done.stdout

    return run
