"""The package's build backend: maturin's, with the `discplan` command added to the wheel.

maturin packs either an extension module or a program. The command stays a native program, so it starts as quickly
and handles signals just as one from `cargo install` does.
"""

from __future__ import annotations

import base64
import hashlib
import json
import os
import subprocess
import zipfile
from collections.abc import Mapping
from pathlib import Path
from typing import Any

import maturin
from maturin import (
    build_sdist,
    get_requires_for_build_editable,
    get_requires_for_build_sdist,
    get_requires_for_build_wheel,
    prepare_metadata_for_build_wheel,
)

__all__ = [
    "build_editable",
    "build_sdist",
    "build_wheel",
    "get_requires_for_build_editable",
    "get_requires_for_build_sdist",
    "get_requires_for_build_wheel",
    "prepare_metadata_for_build_wheel",
]

os.environ["MATURIN_NO_MISSING_BUILD_BACKEND_WARNING"] = "1"

_EXECUTABLE_FILE = 0o100755


def build_wheel(
    wheel_directory: str, config_settings: Mapping[str, Any] | None = None, metadata_directory: str | None = None
) -> str:
    name: str = maturin.build_wheel(wheel_directory, config_settings, metadata_directory)
    add_script(Path(wheel_directory, name), _build_command())
    return name


def build_editable(
    wheel_directory: str, config_settings: Mapping[str, Any] | None = None, metadata_directory: str | None = None
) -> str:
    name: str = maturin.build_editable(wheel_directory, config_settings, metadata_directory)
    add_script(Path(wheel_directory, name), _build_command())
    return name


def _build_command() -> Path:
    cargo = [os.environ.get("CARGO", "cargo"), "build", "--release", "--locked", "--bin", "discplan"]
    built = subprocess.run([*cargo, "--message-format=json-render-diagnostics"], check=True, stdout=subprocess.PIPE)
    messages = map(json.loads, built.stdout.splitlines())
    return Path(next(message["executable"] for message in messages if message.get("executable")))


def add_script(wheel: Path, program: Path) -> None:
    """Adds `program` to the files that pip puts on the PATH, and to the wheel's record of its contents."""
    with zipfile.ZipFile(wheel) as archive:
        members = [(member, archive.read(member)) for member in archive.infolist()]
    record = next(member for member, _ in members if member.filename.endswith(".dist-info/RECORD"))
    folder = record.filename.removesuffix(".dist-info/RECORD")
    script = zipfile.ZipInfo(f"{folder}.data/scripts/{program.name}", record.date_time)
    script.external_attr = _EXECUTABLE_FILE << 16
    content = program.read_bytes()
    digest = base64.urlsafe_b64encode(hashlib.sha256(content).digest()).rstrip(b"=").decode()
    entry = f"{script.filename},sha256={digest},{len(content)}\n".encode()
    with zipfile.ZipFile(wheel, "w") as archive:
        for member, data in [(script, content), *members]:
            archive.writestr(member, entry + data if member is record else data, zipfile.ZIP_DEFLATED)
