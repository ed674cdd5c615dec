"""Progress on disk, so that a killed run can resume. docs/parallel.md specifies the file."""

from __future__ import annotations

import hashlib
import json
import os
import time
from collections.abc import Mapping
from pathlib import Path
from typing import Any, TypeAlias

from tg_quantum._support._atomic import write_atomically
from tg_quantum._support._limits import require
from tg_quantum.errors import FileError

Entry: TypeAlias = Any
"""What a job saves under one key: any value that JSON can hold. Only that job knows its shape."""

_FORMAT = "tg_quantum.checkpoint"
_VERSION = 1
_SECONDS_BETWEEN_SAVES = 1.0
"""About the most work that a killed run loses, unless saving is slow."""
_WORK_PER_SAVE = 20
"""After a slow save, this many times as long is spent on work before the next."""

_REMEDY = "delete it, or choose another checkpoint file"


class Checkpoint:
    """The saved ``entries`` of one job. As a context, it saves on the way out too.

    ``job`` is any bytes that tell this job from all others. A file that was made for other bytes is refused.
    """

    def __init__(self, path: str | os.PathLike[str], job: bytes) -> None:
        self._path = Path(path)
        self._job = hashlib.sha256(job).hexdigest()
        self.entries: dict[str, Entry] = self._read() if self._path.exists() else {}
        # Saving at once shows that the file can be written, before any work depends on it.
        self._save()

    def update(self, key: str, value: Entry) -> None:
        """Set an entry, and save the file if that is due."""
        self.entries[key] = value
        if time.monotonic() >= self._next_save:
            self._save()

    def __enter__(self) -> Checkpoint:
        return self

    def __exit__(self, *exception: object) -> None:
        self._save()

    def _read(self) -> dict[str, Entry]:
        require("file_bytes", self._path.stat().st_size, f"the size of {self._path} in bytes")
        try:
            body = json.loads(self._path.read_bytes())
            checksum = body.pop("checksum")
            is_intact = checksum == _checksum_of(body) and body["format"] == _FORMAT
        except OSError as error:
            raise FileError(f"cannot read the checkpoint {self._path}: {error.strerror}") from None
        except (ValueError, KeyError, TypeError, AttributeError, RecursionError):  # No JSON, or of another shape.
            is_intact = False
        if not is_intact:
            raise FileError(f"{self._path} is damaged, or is not a checkpoint; {_REMEDY}")
        if body["version"] != _VERSION:
            raise FileError(f"the checkpoint {self._path} has format version {body['version']}; upgrade tg_quantum")
        if body["job"] != self._job:
            raise FileError(f"the checkpoint {self._path} belongs to another state or job; {_REMEDY}")
        return dict(body["entries"])

    def _save(self) -> None:
        start = time.monotonic()
        body = {"format": _FORMAT, "version": _VERSION, "job": self._job, "entries": self.entries}
        write_atomically(self._path, json.dumps({**body, "checksum": _checksum_of(body)}).encode())
        end = time.monotonic()
        self._next_save = end + max(_SECONDS_BETWEEN_SAVES, _WORK_PER_SAVE * (end - start))


def _checksum_of(body: Mapping[str, object]) -> str:
    return hashlib.sha256(json.dumps(body, sort_keys=True).encode()).hexdigest()
