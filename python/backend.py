"""Builds the wheel with maturin, and puts the native `sgrep` command in it beside the module.

maturin builds a module or a program, but not both. An entry point would do, but would start Python for each search.
"""

import json
import shutil
import subprocess
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from pathlib import Path
from typing import Any

import maturin  # type: ignore[import-untyped]
from maturin import get_requires_for_build_sdist, get_requires_for_build_wheel

__all__ = ["build_sdist", "build_wheel", "get_requires_for_build_sdist", "get_requires_for_build_wheel"]

DATA = Path("python/data")
Settings = Mapping[str, Any] | None


def build_command() -> Path:
    cargo = ["cargo", "build", "--release", "--locked", "--bin=sgrep", "--message-format=json-render-diagnostics"]
    messages = subprocess.run(cargo, check=True, stdout=subprocess.PIPE).stdout.splitlines()
    return next(Path(path) for message in messages if (path := json.loads(message).get("executable")))


@contextmanager
def scripts_folder() -> Iterator[Path]:
    """What is put here is installed on the path."""
    (DATA / "scripts").mkdir(parents=True, exist_ok=True)
    try:
        yield DATA / "scripts"
    finally:
        shutil.rmtree(DATA)


def build_wheel(wheel_directory: str, config_settings: Settings = None, metadata_directory: str | None = None) -> str:
    with scripts_folder() as scripts:
        shutil.copy(build_command(), scripts)
        return str(maturin.build_wheel(wheel_directory, config_settings, metadata_directory))


def build_sdist(sdist_directory: str, config_settings: Settings = None) -> str:
    with scripts_folder():
        return str(maturin.build_sdist(sdist_directory, config_settings))
