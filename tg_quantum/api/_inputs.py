"""What a user hands to a check, which may be an object or a path, as a ``Source``."""

from __future__ import annotations

import os
from contextlib import AbstractContextManager, nullcontext

from tg_quantum._support._choices import Noise
from tg_quantum.adapters._sources import CIRCUITS, Source, classify
from tg_quantum.errors import FileError
from tg_quantum.files._formats import naming, read_source
from tg_quantum.files._hints import Hints


def as_source(given: object, noise: Noise = "warn") -> Source:
    """Anything that we can convert. The command passes what it has read already, as a ``Source``."""
    source = _recognised(given, noise)
    if source is None:
        raise TypeError(
            f"expected a circuit, tableau, list of stabilizers, graph, vector or path, not {type(given).__name__}"
        )
    return source


def as_circuit(given: object, noise: Noise = "warn") -> Source:
    source = _recognised(given, noise)
    if source is not None and source.format is not None:
        with naming_any_file(given):
            require_circuit(source)
    if source is None or source.kind not in CIRCUITS:
        raise TypeError(f"expected a circuit or path, not {type(given).__name__}")
    return source


def require_circuit(from_file: Source) -> None:
    if from_file.kind not in CIRCUITS:
        raise FileError("it holds a state, and a circuit is needed; give Stim, OpenQASM or QPY")


def naming_any_file(given: object) -> AbstractContextManager[None]:
    """If ``given`` is a path, begin each refusal inside the block with it."""
    return naming(given) if isinstance(given, str | os.PathLike) else nullcontext()


def _recognised(given: object, noise: Noise) -> Source | None:
    if isinstance(given, Source):
        return given
    if isinstance(given, str | os.PathLike):
        with naming(given):
            return read_source(given, None, Hints(noise=noise))
    kind, content = classify(given)
    return None if kind is None else Source(kind, content)
