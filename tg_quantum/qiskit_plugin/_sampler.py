"""The Sampler primitive."""

from __future__ import annotations

import warnings
from collections.abc import Iterable
from typing import Any

import numpy as np
from qiskit.primitives import BaseSamplerV2, BitArray, DataBin, SamplerPubResult
from qiskit.primitives.containers.sampler_pub import SamplerPub

from tg_quantum._support._limits import require
from tg_quantum.adapters.qiskit._sampling import sample_into
from tg_quantum.core._arguments import as_count
from tg_quantum.gf2._random import Seed
from tg_quantum.qiskit_plugin._runs import submit


class TwoGraphSampler(BaseSamplerV2):
    """Samples Clifford circuits of any size, with mid-circuit measurement and control flow.

    A circuit whose only random measurements are final is simulated once. An integer ``seed`` gives the same
    samples in every ``run``; a generator moves on.

    >>> circuit = qiskit.QuantumCircuit(2)
    >>> _ = circuit.x(0), circuit.measure_all()
    >>> TwoGraphSampler().run([circuit], shots=5).result()[0].data.meas.get_counts()
    {'01': 5}
    """

    def __init__(self, *, default_shots: int = 1024, seed: Seed = None) -> None:
        self._default_shots = as_count(default_shots, "default_shots", 1)
        self._seed = seed

    @property
    def default_shots(self) -> int:
        """The shots of a pub for which neither it nor ``run`` gives a number."""
        return self._default_shots

    @property
    def seed(self) -> Seed:
        """The seed that was given."""
        return self._seed

    def run(self, pubs: Iterable[Any], *, shots: int | None = None) -> Any:
        """Start a job. Its ``result()`` raises if a circuit is not Clifford."""
        coerced = [SamplerPub.coerce(pub, self._default_shots if shots is None else shots) for pub in pubs]
        if not all(pub.circuit.cregs for pub in coerced):
            warnings.warn("a circuit has no classical register, so its result is empty; add measurements", stacklevel=2)
        return submit(_sample_pub, coerced, self._seed)


def _sample_pub(pub: Any, rng: np.random.Generator) -> Any:
    circuit = pub.circuit
    require("memory_bytes", pub.size * pub.shots * circuit.num_clbits, "the size of the samples in bytes")
    bits = np.zeros((*pub.shape, pub.shots, circuit.num_clbits), np.bool_)
    for index in np.ndindex(*pub.shape):
        sample_into(bits[index], pub.parameter_values.bind(circuit, index), rng)
    registers = {
        register.name: BitArray.from_bool_array(
            bits.take([circuit.find_bit(bit).index for bit in register], axis=-1), order="little"
        )
        for register in circuit.cregs
    }
    metadata = {"shots": pub.shots, "circuit_metadata": circuit.metadata}
    return SamplerPubResult(DataBin(**registers, shape=pub.shape), metadata=metadata)
