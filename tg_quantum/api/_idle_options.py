"""Warning of options that have nothing to act on, because no source is a circuit."""

from __future__ import annotations

from collections.abc import Collection

from tg_quantum._support._notices import Notice, NoticeKind, warn
from tg_quantum.adapters._sources import CIRCUITS, VECTORS, Kind
from tg_quantum.gf2._random import Seed
from tg_quantum.simulation._settings import RunSettings


def warn_of_idle_options(kinds: Collection[Kind], settings: RunSettings, seed: Seed, tolerance: float | None) -> None:
    """Warn of each option for circuits that was given, if none of the sources, which have these kinds, is one.

    ``seed`` and ``tolerance`` are as the user gave them. An option that has its default value gets no warning. Nor does
    "ignore", which asks for nothing but silence.
    """
    if any(kind in CIRCUITS for kind in kinds):
        return
    for_circuits = []
    if settings.force is not None:
        for_circuits.append("force=")
    elif settings.keep_readout:  # force= sets this too, and one warning is enough.
        for_circuits.append("final_measurements='keep'")
    if seed is not None:
        for_circuits.append("seed=")
    if settings.noise == "sample":
        for_circuits.append("noise='sample'")
    if settings.physical:
        for_circuits.append("layout='physical'")
    for option in for_circuits:
        _warn(f"{option} has no effect here: it says how to run a circuit, and no circuit was given")
    if tolerance is not None and not any(kind in VECTORS for kind in kinds):
        _warn("tolerance= has no effect here: it rounds gates and amplitudes, and no circuit or vector was given")


def _warn(text: str) -> None:
    warn(Notice(NoticeKind.IGNORED, text))
