"""Writing a file whole or not at all."""

from __future__ import annotations

import os
import shutil
from pathlib import Path

from tg_quantum.errors import FileError

_LONGEST_STEM = 100
"""How many characters of the target's name the draft's name keeps, since file systems limit the length of a name."""


def write_atomically(path: str | os.PathLike[str], data: bytes) -> None:
    """Write beside the target, then rename over it. A link is followed and a file's mode is kept."""
    given = Path(path)
    try:
        if given.exists() and not given.is_file():
            given.write_bytes(data)  # A pipe or a device must not be replaced by a file.
        else:
            _replace(given.resolve(), data)
    except OSError as error:
        raise FileError(
            f"cannot write {path}: {error.strerror}; choose a file in a folder that exists and is writable"
        ) from error


def _replace(target: Path, data: bytes) -> None:
    """Write a hidden draft in the target's folder, where renaming it is one indivisible step."""
    random_part = os.urandom(6).hex()
    draft = target.with_name(f".{target.name[:_LONGEST_STEM]}.{random_part}.tmp")
    try:
        with draft.open("xb") as file:
            file.write(data)
            file.flush()
            os.fsync(file.fileno())
        if target.exists():
            shutil.copymode(target, draft)
        draft.replace(target)
    finally:
        draft.unlink(missing_ok=True)
