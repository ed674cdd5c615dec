"""Progress on disk, so that a killed run can resume. docs/parallel.md specifies the file."""

from __future__ import annotations

import hashlib
import json
import os
import time
from pathlib import Path
from typing import Any

from tg_quantum._support._atomic import write_atomically
from tg_quantum._support._limits import require
from tg_quantum.errors import FileError

_FORMAT = "tg_quantum.checkpoint"
_VERSION = 1
_SECONDS_BETWEEN_SAVES = 1.0
_WORK_PER_SAVE = 20


def _digest(body: dict[str, Any]) -> str:
    return hashlib.sha256(json.dumps(body, sort_keys=True).encode()).hexdigest()


class Checkpoint:
    """``entries`` of one job, which its fingerprint names. As a context, it saves on the way out too."""

    def __init__(self, path: str | os.PathLike[str], job: bytes) -> None:
        self._path, self._job = Path(path), hashlib.sha256(job).hexdigest()
        self.entries: dict[str, Any] = self._read() if self._path.exists() else {}
        self._save()

    def _read(self) -> dict[str, Any]:
        remedy = "delete it, or choose another checkpoint file"
        require("file_bytes", self._path.stat().st_size, f"the size of {self._path} in bytes")
        try:
            body = json.loads(self._path.read_bytes())
            intact = body.pop("checksum") == _digest(body) and body["format"] == _FORMAT
        except OSError as error:
            raise FileError(f"cannot read the checkpoint {self._path}: {error.strerror}") from None
        except (ValueError, KeyError, TypeError, AttributeError, RecursionError):
            intact = False
        if not intact:
            raise FileError(f"{self._path} is damaged, or is not a checkpoint; {remedy}")
        if body["version"] != _VERSION:
            raise FileError(f"the checkpoint {self._path} has format version {body['version']}; upgrade tg_quantum")
        if body["job"] != self._job:
            raise FileError(f"the checkpoint {self._path} belongs to another state or job; {remedy}")
        return dict(body["entries"])

    def _save(self) -> None:
        start = time.monotonic()
        body = {"format": _FORMAT, "version": _VERSION, "job": self._job, "entries": self.entries}
        write_atomically(self._path, json.dumps({**body, "checksum": _digest(body)}).encode())
        end = time.monotonic()
        self._due = end + max(_SECONDS_BETWEEN_SAVES, _WORK_PER_SAVE * (end - start))

    def update(self, key: str, value: Any) -> None:
        self.entries[key] = value
        if time.monotonic() >= self._due:
            self._save()

    def __enter__(self) -> Checkpoint:
        return self

    def __exit__(self, *exception: object) -> None:
        self._save()
