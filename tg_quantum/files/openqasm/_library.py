"""The gates that a program may call without defining them, by the tools that write them. ``_dialects`` chooses."""

from __future__ import annotations

import math
from collections.abc import Callable
from functools import cache, partial
from typing import NamedTuple

import numpy as np
from qiskit import QuantumCircuit, qasm2
from qiskit import circuit as qc
from qiskit.circuit import library as lib

BUILT_IN_INCLUDES = ("stdgates.inc", "qelib1.inc", "hqslib1.inc", "hqslib1_dev.inc")
"""The included files that are never opened, because their gates are here."""


class GateFactory(NamedTuple):
    """What the name of a gate stands for."""

    num_params: int
    make: Callable[..., qc.Gate]
    """Takes the parameters, as floats."""


def is_qiskits_delay(name: str) -> bool:
    """Whether an opaque gate is a delay. Qiskit declares one for each length: ``delay``, then ``delay_`` and a tag."""
    return name == "delay" or name.startswith("delay_")


def composite(name: str, num_params: int, num_qubits: int, build: Callable[..., None]) -> GateFactory:
    """A gate whose definition is what ``build(circuit, *params)`` puts into an empty circuit."""

    def make(*params: float) -> qc.Gate:
        gate = qc.Gate(name, num_qubits, list(params))
        definition = QuantumCircuit(num_qubits)
        build(definition, *params)
        gate.definition = definition
        return gate

    return GateFactory(num_params, make)


_OTHER_SPELLINGS = {"U": "u", "CX": "cx", "phase": "p", "cphase": "cp", "X": "x", "Y": "y", "Z": "z"}
"""Each with Qiskit's name for the gate. It is Stim that writes X, Y and Z."""


@cache
def standard_gates() -> dict[str, GateFactory]:
    """The gates of stdgates.inc and qelib1.inc, and the others that exporters use as if they were there."""
    gates = {gate.name: GateFactory(gate.num_params, gate.constructor) for gate in qasm2.LEGACY_CUSTOM_INSTRUCTIONS}
    for name, gate in lib.get_standard_gate_name_mapping().items():
        if isinstance(gate, qc.Gate) and gate.num_qubits:
            gates[name] = GateFactory(len(gate.params), gate.base_class)
    for name, qiskits_name in _OTHER_SPELLINGS.items():
        gates[name] = gates[qiskits_name]
    gates["u0"] = gates["delay"] = GateFactory(1, lambda _length: lib.IGate())
    return gates


def specified_gates() -> dict[str, GateFactory]:
    """The gates whose phase in the specification of version 3 is not Qiskit's."""

    def u(circuit: QuantumCircuit, theta: float, phi: float, lam: float) -> None:
        circuit.u(theta, phi, lam, 0)
        circuit.global_phase += theta / 2

    def u3(circuit: QuantumCircuit, theta: float, phi: float, lam: float) -> None:
        circuit.u(theta, phi, lam, 0)
        circuit.global_phase -= (phi + lam) / 2

    def u2(circuit: QuantumCircuit, phi: float, lam: float) -> None:
        circuit.append(lib.U2Gate(phi, lam), [0])
        circuit.global_phase -= (phi + lam) / 2

    return {
        "U": composite("U", num_params=3, num_qubits=1, build=u),
        "u3": composite("u3", num_params=3, num_qubits=1, build=u3),
        "u2": composite("u2", num_params=2, num_qubits=1, build=u2),
    }


def quantinuum_gates() -> dict[str, GateFactory]:
    """The gates of hqslib1.inc that are not standard."""

    def zz(circuit: QuantumCircuit) -> None:
        circuit.rzz(math.pi / 2, 0, 1)

    def rxxyyzz(circuit: QuantumCircuit, xx_angle: float, yy_angle: float, zz_angle: float) -> None:
        circuit.rxx(xx_angle, 0, 1)
        circuit.ryy(yy_angle, 0, 1)
        circuit.rzz(zz_angle, 0, 1)

    standard = standard_gates()
    return {
        "Rz": standard["rz"],
        "U1q": standard["r"],
        "RZZ": standard["rzz"],
        "ZZ": composite("ZZ", num_params=0, num_qubits=2, build=zz),
        "Rxxyyzz": composite("Rxxyyzz", num_params=3, num_qubits=2, build=rxxyyzz),
    }


_BRAKETS_SPELLINGS = {
    "i": "id",
    "si": "sdg",
    "ti": "tdg",
    "v": "sx",
    "vi": "sxdg",
    "phaseshift": "p",
    "cphaseshift": "cp",
    "cnot": "cx",
    "ccnot": "ccx",
    "cv": "csx",
    "xx": "rxx",
    "yy": "ryy",
    "zz": "rzz",
    "prx": "r",
}
"""Each with Qiskit's name for the gate."""

_BRAKETS_PHASE_SHIFTS = {"cphaseshift00": 0, "cphaseshift10": 1, "cphaseshift01": 2}
"""Each with Qiskit's index of the one basis state whose phase it shifts. The name has the first qubit on the left."""


def braket_gates() -> dict[str, GateFactory]:
    """The gates that Braket's programs call without any include."""

    def shift_phase(index: int, circuit: QuantumCircuit, angle: float) -> None:
        diagonal = np.ones(4, dtype=complex)
        diagonal[index] = np.exp(1j * angle)
        circuit.append(lib.UnitaryGate(np.diag(diagonal)), [0, 1])

    def pswap(circuit: QuantumCircuit, angle: float) -> None:
        circuit.swap(0, 1)
        circuit.rzz(angle, 0, 1)
        circuit.global_phase += angle / 2

    def xy(circuit: QuantumCircuit, angle: float) -> None:
        circuit.append(lib.XXPlusYYGate(-angle), [0, 1])

    def gpi(circuit: QuantumCircuit, axis: float) -> None:
        circuit.r(math.pi, axis, 0)
        circuit.global_phase += math.pi / 2

    def gpi2(circuit: QuantumCircuit, axis: float) -> None:
        circuit.r(math.pi / 2, axis, 0)

    def molmer_sorensen(circuit: QuantumCircuit, first_axis: float, second_axis: float, angle: float) -> None:
        circuit.rz(-first_axis, 0)
        circuit.rz(-second_axis, 1)
        circuit.rxx(angle, 0, 1)
        circuit.rz(first_axis, 0)
        circuit.rz(second_axis, 1)

    gates = {name: standard_gates()[qiskits_name] for name, qiskits_name in _BRAKETS_SPELLINGS.items()}
    for name, index in _BRAKETS_PHASE_SHIFTS.items():
        gates[name] = composite(name, num_params=1, num_qubits=2, build=partial(shift_phase, index))
    return gates | {
        "pswap": composite("pswap", num_params=1, num_qubits=2, build=pswap),
        "xy": composite("xy", num_params=1, num_qubits=2, build=xy),
        "gpi": composite("gpi", num_params=1, num_qubits=1, build=gpi),
        "gpi2": composite("gpi2", num_params=1, num_qubits=1, build=gpi2),
        "ms": composite("ms", num_params=3, num_qubits=2, build=molmer_sorensen),
    }


def bqskit_gates() -> dict[str, GateFactory]:
    """The native gates of devices that BQSKit writes in version 2, without a definition or an include for them."""

    def phased_xz(circuit: QuantumCircuit, x_power: float, z_power: float, axis: float) -> None:
        """Cirq's PhasedXZGate, whose parameters are in half turns."""
        circuit.r(math.pi * x_power, math.pi * axis, 0)
        circuit.p(math.pi * z_power, 0)
        circuit.global_phase += math.pi * x_power / 2

    def fsim(circuit: QuantumCircuit, swap_angle: float, phase_angle: float) -> None:
        circuit.append(lib.XXPlusYYGate(2 * swap_angle), [0, 1])
        circuit.cp(-phase_angle, 0, 1)

    return {
        "U1q": standard_gates()["r"],
        "u1q": standard_gates()["r"],
        "pxz": composite("pxz", num_params=3, num_qubits=1, build=phased_xz),
        "fsim": composite("fsim", num_params=2, num_qubits=2, build=fsim),
    }


OTHER_BQSKIT_GATES = ("b", "ccp", "ct", "cu2", "diag", "iccx", "mpry", "mprz", "sqisw", "st", "syc")
"""BQSKit writes these too. We know only their names."""
