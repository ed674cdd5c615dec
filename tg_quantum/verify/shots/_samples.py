"""Checking shots. Those of a noiseless circuit with only Pauli feedback are uniform on an affine space."""

from __future__ import annotations

import math
from collections.abc import Mapping
from typing import Any

import numpy as np

from tg_quantum._support._display import listed
from tg_quantum._support._limits import require
from tg_quantum._support._notices import NoticeKind
from tg_quantum.adapters._sources import Kind, Source, lower
from tg_quantum.core._arguments import as_count
from tg_quantum.errors import TwoGraphError
from tg_quantum.gf2._eliminate import null_space, product, rank, row_reduce
from tg_quantum.gf2._packing import Bits, pack, transposed, unpack
from tg_quantum.simulation._settings import RunSettings
from tg_quantum.verify._deferral import deferred
from tg_quantum.verify._report import Check, CrossCheckReport

_SPARE_SHOTS = 80
"""So many more shots than bits miss a direction of the space with probability below 2^-79."""
_MOST_FOR_EVERY_PARITY, _MOST_PAIRED = 16, 256


def _from_text(texts: list[str], width: int, reverse: bool) -> Bits:
    plain = [format(int(t, 16), f"0{width}b") if t.startswith("0x") else t.replace(" ", "") for t in texts]
    for text in (text for text in plain if len(text) != width or text.strip("01")):
        raise TwoGraphError(f"the shot {text[:60]!r} is not {width} bits, which is what the circuit records")
    bits = np.frombuffer("".join(plain).encode(), np.uint8).reshape(len(plain), width) == ord("1")
    return np.asarray(bits[:, ::-1] if reverse else bits)


def as_shots(shots: Any, width: int, is_qiskit: bool) -> Bits:
    """A row for each shot, with bit 0 first."""
    if hasattr(shots, "join_data"):
        shots = shots.join_data()
    if hasattr(shots, "get_bitstrings"):
        return _from_text(shots.get_bitstrings(), width, True)
    if isinstance(shots, Mapping):
        counts = [as_count(count, "a count") for count in shots.values()]
        require("memory_bytes", sum(counts) * width, "the size of the shots in bytes")
        return np.repeat(
            _from_text([key if isinstance(key, str) else hex(key) for key in shots], width, True), counts, axis=0
        )
    rows = shots if isinstance(shots, np.ndarray) else list(shots)
    if len(rows) and isinstance(rows[0], str):
        return _from_text(list(rows), width, is_qiskit)
    array = np.asarray(rows)
    if array.ndim != 2 or array.shape[1] != width or not np.isin(array, (0, 1)).all():
        raise TwoGraphError(f"the shots must be rows of {width} bits, which the circuit records, not {array.shape}")
    return np.asarray(array == 1)


def _own_shots(source: Source, settings: RunSettings) -> Bits:
    """Enough right shots to span the space."""
    circuit, lowered = source.content, lower(source, settings)
    width = circuit.num_measurements if source.kind is Kind.STIM_CIRCUIT else circuit.num_clbits
    require("memory_bytes", 3 * width * (width + _SPARE_SHOTS), "the size in bytes of the shots that span the space")
    if source.kind is Kind.STIM_CIRCUIT:
        if any(notice.kind is NoticeKind.NOISE_LEFT_OUT for notice in lowered.notices):
            raise TwoGraphError(
                "the circuit has noise, so any shot may occur; noise='ignore' holds them against it without"
            )
        return np.asarray(circuit.without_noise().compile_sampler(seed=0).sample(width + _SPARE_SHOTS))
    from tg_quantum.adapters.qiskit._sampling import sample_into

    if lowered.has_control_flow:
        deferred(lowered, lowered.num_qubits)  # It refuses all but Pauli feedback.
    sample_into(
        bits := np.zeros((width + _SPARE_SHOTS, width), np.bool_), circuit, np.random.default_rng(0), settings.tolerance
    )
    return bits


def _possible(shots: Bits, origin: Bits, checks: Any, numbered: bool) -> Check:
    width = shots.shape[1]
    broken = (
        unpack(product(pack(shots ^ origin), transposed(checks, width)), len(checks)) if len(checks) else shots[:, :0]
    )
    wrong = np.flatnonzero(broken.any(axis=1))
    if not len(wrong):
        return Check("possible shots", "passed", f"{len(shots):,} shots keep all {len(checks):,} parities")
    candidates = unpack(checks[broken[wrong[0]]], width)
    parity = candidates[candidates.sum(axis=1).argmin()]
    which = f"shot {wrong[0]}" if numbered else f"the shot {''.join(map(str, shots[wrong[0], ::-1].view(np.uint8)))}"
    value, bits = int((parity & origin).sum()) % 2, listed(np.flatnonzero(parity).tolist())
    why = f"{which} is impossible: the parity of the bits {bits} must be {value}; {len(wrong):,} of {len(shots):,} fail"
    return Check("possible shots", "failed", why)


def _biases(shots: Bits, free: Any, random: Any) -> tuple[Any, Any]:
    """For some parities, the shots with 0 less those with 1; and the function that names a parity's bits."""
    if len(free) <= _MOST_FOR_EVERY_PARITY:
        sums = np.bincount(shots[:, free] @ (1 << np.arange(len(free))), minlength=1 << len(free))
        for k in range(len(free)):  # The Walsh-Hadamard transform
            halves = sums.reshape(-1, 2, 1 << k)
            sums = np.stack([halves[:, 0] + halves[:, 1], halves[:, 0] - halves[:, 1]], axis=1).ravel()
        return sums[1:], lambda index: [int(bit) for k, bit in enumerate(free) if index + 1 >> k & 1]
    paired = free[np.linspace(0, len(free) - 1, min(len(free), _MOST_PAIRED)).astype(int)]
    signs, (a, b) = 1.0 - 2 * shots[:, paired], np.triu_indices(len(paired), 1)
    sums = np.concatenate([len(shots) - 2 * shots[:, random].sum(axis=0), (signs.T @ signs)[a, b]])
    names = [[bit] for bit in random.tolist()] + np.stack([paired[a], paired[b]], axis=1).tolist()
    return sums, names.__getitem__


def _free(shots: Bits, free: Any, random: Any, false_alarm: float) -> Check:
    """Half of the false-alarm rate goes to the parities' exact binomial tails, and half to the rank."""
    from scipy.stats import binom

    name, count, dimension = "free bits", len(shots), len(free)
    if not dimension:
        return Check(name, "skipped", "the circuit has only one possible shot")
    sums, bits_of = _biases(shots, free, random)
    worst, allowed = int(np.abs(sums).argmax()), false_alarm / 2 / len(sums)
    ones = int(count - sums[worst]) // 2
    if 2 * binom.cdf(min(ones, count - ones), count, 0.5) <= allowed:
        why = f"should be a fair coin, but is 1 in {ones:,} of {count:,} shots"
        return Check(name, "failed", f"the parity of the bits {listed(bits_of(worst))} {why}")
    # A random matrix falls d short of full rank with probability below 4·2^(-d(d + the excess of its longer side)).
    found = rank(pack(shots[1:, free] ^ shots[0, free]), dimension)
    short, excess, needed = min(count - 1, dimension) - found, abs(count - 1 - dimension), math.log2(8 / false_alarm)
    if short * (short + excess) >= needed:
        return Check(name, "failed", f"{count:,} shots span only {found} of the {dimension} free bits")
    if 2.0 ** (1 - min(count, 1000)) > allowed and (count - 1) * dimension < needed:
        return Check(name, "skipped", f"{count:,} shots are too few to tell")
    return Check(
        name, "passed", f"{dimension} bits look free in {count:,} shots, at a false-alarm rate of {false_alarm:g}"
    )


def check_shots(source: Source, given: Any, settings: RunSettings, false_alarm: float) -> CrossCheckReport:
    if not 0 < false_alarm < 1:
        raise TwoGraphError(f"false_alarm must lie between 0 and 1, not {false_alarm}")
    own = _own_shots(source, settings)
    width = own.shape[1]
    shots = as_shots(given, width, source.kind is Kind.QISKIT_CIRCUIT)
    if not len(shots) or not width:
        raise TwoGraphError("there are no shots to check" if width else "the circuit measures nothing")
    span, free = row_reduce(pack(own ^ own[0]), width)
    possible = _possible(shots, own[0], null_space(span, width), not isinstance(given, Mapping))
    return CrossCheckReport((possible, _free(shots, free, np.flatnonzero((own ^ own[0]).any(axis=0)), false_alarm)))
