"""The build back end: maturin, with the command `efpce` put among the wheel's scripts.

maturin builds either an extension or binaries. The setting `features=highs`, as in
`pip install . -C features=highs`, builds HiGHS into both.
"""

import json
import os
import shutil
import subprocess
from pathlib import Path
from typing import Any

import maturin
from maturin import (
    get_requires_for_build_editable,
    get_requires_for_build_sdist,
    get_requires_for_build_wheel,
)

__all__ = [
    "build_editable",
    "build_sdist",
    "build_wheel",
    "get_requires_for_build_editable",
    "get_requires_for_build_sdist",
    "get_requires_for_build_wheel",
    "prepare_metadata_for_build_editable",
    "prepare_metadata_for_build_wheel",
]

# Below `data` of pyproject.toml, which maturin needs to exist.
SCRIPTS = Path("target/wheel-data/scripts")

Settings = dict[str, Any] | None


def _prepare() -> None:
    os.environ["MATURIN_NO_MISSING_BUILD_BACKEND_WARNING"] = "1"
    shutil.rmtree(SCRIPTS, ignore_errors=True)
    SCRIPTS.mkdir(parents=True)


def _command(features: list[str]) -> str:
    """Builds the command, and returns its path."""
    # With both packages named, most crates get the features that the extension will ask for, and
    # are built only once.
    packages = ["--package", "efpce-cli", "--package", "efpce-python"]
    flags = ["--release", "--locked", "--message-format", "json-render-diagnostics", *features]
    build = ["cargo", "build", *packages, "--bin", "efpce", *flags]
    lines = subprocess.run(build, check=True, stdout=subprocess.PIPE).stdout.splitlines()
    return next(path for line in lines if (path := json.loads(line).get("executable")))


def _with_command(config_settings: Settings) -> Settings:
    """Puts the command among the scripts, and returns the settings for maturin."""
    _prepare()
    settings = dict(config_settings or {})
    features = ["--features", settings.pop("features")] if "features" in settings else []
    shutil.copy(_command(features), SCRIPTS)
    settings["maturin.build-args"] = [*maturin.get_maturin_pep517_args(settings), *features]
    return settings


def build_wheel(
    wheel_directory: str, config_settings: Settings = None, metadata_directory: str | None = None
) -> str:
    """Builds the wheel, and returns its name."""
    return maturin.build_wheel(wheel_directory, _with_command(config_settings), metadata_directory)


def build_editable(
    wheel_directory: str, config_settings: Settings = None, metadata_directory: str | None = None
) -> str:
    """Builds the wheel of `pip install -e .`, which points to `python/`, and returns its name."""
    settings = _with_command(config_settings)
    return maturin.build_editable(wheel_directory, settings, metadata_directory)


def build_sdist(sdist_directory: str, config_settings: Settings = None) -> str:
    """Packs the sources, and returns the archive's name."""
    _prepare()
    return maturin.build_sdist(sdist_directory, config_settings)


def prepare_metadata_for_build_wheel(
    metadata_directory: str, config_settings: Settings = None
) -> str:
    """Writes the wheel's metadata, and returns its folder's name."""
    _prepare()
    return maturin.prepare_metadata_for_build_wheel(metadata_directory, config_settings)


prepare_metadata_for_build_editable = prepare_metadata_for_build_wheel
