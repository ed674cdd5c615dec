"""What a circuit records, as far as a reader of its shots needs to know."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from typing import TYPE_CHECKING

from tg_quantum._support._display import listed
from tg_quantum.adapters._sources import Kind, Source
from tg_quantum.circuit._lowered import LoweredCircuit
from tg_quantum.circuit._nodes import Block, Measured
from tg_quantum.circuit._program import MEASURE
from tg_quantum.circuit._walk import EveryNode, walk
from tg_quantum.files.shots._choices import BitOrder

if TYPE_CHECKING:
    import stim
    from qiskit import QuantumCircuit

BitNumbers = Sequence[int]
"""Some of a circuit's measurements or classical bits, by their numbers."""

_STIMS_RECORD = "rec"
_STIMS_REGISTERS = {_STIMS_RECORD, "dets", "obs", "sweep"}
"""The registers that Stim's ``to_qasm`` declares. Only the first holds measurements, and only it is in Stim's shots."""


@dataclass(frozen=True)
class Record:
    """Which bits a shot of one circuit may hold. It is the layout of a shot, and has no outcomes.

    A *selection* is one such set of bits. Most circuits have only one: ``bits``, which ``measurements`` then equals.
    """

    bits: BitNumbers
    """Those that the circuit declares. A shot that does not show its length, such as an integer, holds these."""
    measurements: BitNumbers
    """Those that Stim would write. They are the same, unless the circuit is Stim's export to OpenQASM."""
    order_of_text: BitOrder
    """Where the circuit's own library puts bit 0 in a string."""
    other_selections: Sequence[BitNumbers] = ()
    """The length of a shot tells which of them it holds."""
    measured_selections: Sequence[BitNumbers] = ()
    """Shorter ones, which leave out only bits that nothing is measured into."""
    registers: Mapping[str, BitNumbers] = field(default_factory=dict)
    """The bits of each of Qiskit's classical registers, by its name."""
    is_stims_export: bool = False
    """Whether the circuit is OpenQASM with the registers that Stim's ``to_qasm`` declares."""
    lengths_of_detection_events: Sequence[int] = ()
    """How long a shot of Stim's detector sampler is, without and with the observables. Empty without detectors."""
    bits_are_qubits: bool = False
    """Whether each bit is known to hold the measurement of the qubit with the same number."""

    def selection_of(self, length: int) -> BitNumbers | None:
        """The bits that a shot of this length holds, or None if no shot has this length."""
        for selection in (self.bits, self.measurements, *self.other_selections, *self.measured_selections):
            if len(selection) == length:
                return selection
        return None

    @property
    def expected(self) -> str:
        """The length of a shot, for a message."""
        if len(self.measurements) != len(self.bits):
            return f"{len(self.measurements)} or {len(self.bits)} bits"
        return in_bits(len(self.bits))

    def remark_on_length(self, length: int) -> str:
        """The end of a refusal, if shots of this wrong length are a known mistake. Otherwise it is empty."""
        if length in self.lengths_of_detection_events:
            return f"; that is the length of the circuit's detection events, {MEASUREMENTS_ARE_NEEDED}"
        names = " or ".join(name for name, register in self.registers.items() if len(register) == length)
        if names and length < len(self.bits):
            return f"; that is the length of the register {names} alone, so give the bits of all the registers"
        return ""

    def remark_on_selection(self, bits: BitNumbers) -> str | None:
        """Which bits the shots were taken to hold, if they are one of the ``measured_selections``."""
        selection = sorted(bits)
        if selection not in self.measured_selections:
            return None
        names = [name for name, register in self.registers.items() if sorted(register) == selection]
        taken_as = f"the register {names[0]}" if names else f"the classical bits {listed(selection)}"
        return f"the shots were taken as {taken_as}, since nothing else is measured"


MEASUREMENTS_ARE_NEEDED = "but measurements are needed: use compile_sampler or `stim sample`"


def in_bits(length: int) -> str:
    return "1 bit" if length == 1 else f"{length} bits"


def record_of(source: Source, lowered: LoweredCircuit) -> Record:
    """What a Stim or Qiskit circuit records."""
    if source.kind is Kind.STIM_CIRCUIT:
        return _record_of_stim(source.content, lowered)
    return _record_of_qiskit(source.content, lowered, is_openqasm=source.format in ("qasm2", "qasm3"))


def _record_of_stim(circuit: stim.Circuit, lowered: LoweredCircuit) -> Record:
    bits = range(circuit.num_measurements)
    lengths_of_detection_events = []
    if circuit.num_detectors:
        lengths_of_detection_events = [circuit.num_detectors, circuit.num_detectors + circuit.num_observables]

    (block,) = lowered.nodes
    assert isinstance(block, Block), "a Stim circuit is one block"
    operations, qubits = block.program.code[:, 0], block.program.code[:, 1]
    return Record(
        bits,
        measurements=bits,
        order_of_text="stim",
        lengths_of_detection_events=lengths_of_detection_events,
        bits_are_qubits=qubits[operations == MEASURE].tolist() == list(bits),
    )


def _record_of_qiskit(circuit: QuantumCircuit, lowered: LoweredCircuit, *, is_openqasm: bool) -> Record:
    registers = {register.name: [circuit.find_bit(bit).index for bit in register] for register in circuit.cregs}
    every_bit = range(circuit.num_clbits)
    in_registers = sorted({bit for register in registers.values() for bit in register})

    # Our reader of OpenQASM adds bits of its own, for conditions and subroutines.
    bits = lowered.users_clbits
    has_stims_registers = _STIMS_RECORD in registers and registers.keys() <= _STIMS_REGISTERS

    effects = [effect for node in lowered.nodes if isinstance(node, Block) for effect in node.effects]
    measures_in_order = all(isinstance(effect, Measured) and effect.clbit == effect.qubit for effect in effects)
    measurements = registers[_STIMS_RECORD] if has_stims_registers else bits

    lengths_of_detection_events = []
    if has_stims_registers and "dets" in registers:
        num_detectors = len(registers["dets"])
        lengths_of_detection_events = [num_detectors, num_detectors + len(registers.get("obs", ()))]
    return Record(
        bits,
        measurements=measurements,
        order_of_text="qiskit",
        other_selections=[selection for selection in (every_bit, in_registers) if selection],
        measured_selections=_measured_selections(lowered, measurements, registers),
        registers=registers,
        lengths_of_detection_events=lengths_of_detection_events,
        is_stims_export=is_openqasm and has_stims_registers,
        bits_are_qubits=measures_in_order and not lowered.has_control_flow,
    )


def _measured_selections(
    lowered: LoweredCircuit, bits: BitNumbers, registers: Mapping[str, BitNumbers]
) -> list[BitNumbers]:
    """Those of the bits that are ever measured into, and the registers that hold them; but never all the bits."""
    blocks = [node for node in walk(lowered.nodes, EveryNode()) if isinstance(node, Block)]
    measured = {effect.clbit for block in blocks for effect in block.effects if isinstance(effect, Measured)}
    measured.intersection_update(bits)
    with_their_registers = measured.union(*(register for register in registers.values() if measured & set(register)))
    return [sorted(selection) for selection in (measured, with_their_registers) if 0 < len(selection) < len(bits)]
