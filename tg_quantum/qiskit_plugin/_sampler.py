"""The Sampler primitive."""

from __future__ import annotations

import warnings
from collections.abc import Iterable

import numpy as np
from qiskit.primitives import BaseSamplerV2, BitArray, DataBin, PrimitiveJob, SamplerPubLike, SamplerPubResult
from qiskit.primitives.containers.sampler_pub import SamplerPub

from tg_quantum._support._limits import require
from tg_quantum.adapters.qiskit._sampling import sample_into
from tg_quantum.core._arguments import as_count
from tg_quantum.gf2._random import Seed
from tg_quantum.qiskit_plugin._runs import submit


class TwoGraphSampler(BaseSamplerV2):
    """A Qiskit Sampler (V2) for Clifford circuits of any size, with mid-circuit measurement and control flow.

    It stands in for ``StatevectorSampler``, and simulates no noise. A circuit in which nothing is random before the
    final measurements is simulated once, and all its shots are drawn from that state. Any other is simulated once for
    each shot.

    Parameters
    ----------
    default_shots
        The number of shots where neither the pub nor ``run`` gives one.
    seed
        An integer gives the same samples in every ``run``. A NumPy generator moves on from one to the next. None draws
        fresh samples.

    Raises
    ------
    TwoGraphError
        If ``default_shots`` is less than 1.

    Examples
    --------
    >>> circuit = qiskit.QuantumCircuit(2)
    >>> _ = circuit.x(0), circuit.measure_all()
    >>> result = TwoGraphSampler(default_shots=5).run([circuit]).result()
    >>> result[0].data.meas.get_counts()
    {'01': 5}
    """

    def __init__(self, *, default_shots: int = 1024, seed: Seed = None) -> None:
        self._default_shots = as_count(default_shots, "default_shots", 1)
        self._seed = seed

    @property
    def default_shots(self) -> int:
        """The number of shots where neither the pub nor ``run`` gives one."""
        return self._default_shots

    @property
    def seed(self) -> Seed:
        """The seed that was given."""
        return self._seed

    def run(self, pubs: Iterable[SamplerPubLike], *, shots: int | None = None) -> PrimitiveJob:
        """Start a job that samples some circuits.

        The job runs in the background, under the ``tg.limits`` that hold now. So a refusal comes from its ``result()``:
        ``NotCliffordError`` if a circuit is not Clifford, and ``LimitError`` if its samples would be too large.

        Parameters
        ----------
        pubs
            Qiskit's "primitive unified blocs". Each is a circuit, or a tuple (circuit, parameter values) or (circuit,
            parameter values, shots). The values may be an array of many sets, each of which must make the circuit
            Clifford.
        shots
            The number of shots for each pub that gives none. None means ``default_shots``.

        Returns
        -------
        qiskit.primitives.PrimitiveJob
            Its ``result()`` has an entry for each pub, whose ``data`` has a ``BitArray`` under the name of each
            classical register. Bits are in Qiskit's order.

        Raises
        ------
        ValueError
            If Qiskit refuses a pub, as when its values do not fit the circuit's parameters.

        Warns
        -----
        UserWarning
            If a circuit has no classical register, so that its result is empty.

        Examples
        --------
        >>> circuit = qiskit.QuantumCircuit(1)
        >>> _ = circuit.rx(qiskit.circuit.Parameter("angle"), 0), circuit.measure_all()
        >>> job = TwoGraphSampler().run([(circuit, [[0], [math.pi]])], shots=10)
        >>> bits = job.result()[0].data.meas
        >>> bits[0].get_counts(), bits[1].get_counts()
        ({'0': 10}, {'1': 10})
        """
        if shots is None:
            shots = self._default_shots
        coerced = [SamplerPub.coerce(pub, shots) for pub in pubs]
        if not all(pub.circuit.cregs for pub in coerced):
            warnings.warn("a circuit has no classical register, so its result is empty; add measurements", stacklevel=2)
        return submit(_sample_pub, coerced, self._seed)


def _sample_pub(pub: SamplerPub, rng: np.random.Generator) -> SamplerPubResult:
    """Sample all the classical bits for each set of parameter values, and then deal them out to the registers."""
    circuit = pub.circuit
    require("memory_bytes", pub.size * pub.shots * circuit.num_clbits, "the size of the samples in bytes")
    bits = np.zeros((*pub.shape, pub.shots, circuit.num_clbits), np.bool_)
    for index in np.ndindex(*pub.shape):
        bound_circuit = pub.parameter_values.bind(circuit, index)
        sample_into(bits[index], bound_circuit, rng)

    registers = {}
    for register in circuit.cregs:
        columns = [circuit.find_bit(bit).index for bit in register]
        registers[register.name] = BitArray.from_bool_array(bits.take(columns, axis=-1), order="little")
    metadata = {"shots": pub.shots, "circuit_metadata": circuit.metadata}
    return SamplerPubResult(DataBin(**registers, shape=pub.shape), metadata=metadata)
