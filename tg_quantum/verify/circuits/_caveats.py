"""What a verdict on two circuits must add, where it could otherwise be taken to say more, or less, than it does."""

from __future__ import annotations

from collections.abc import Iterable, Iterator

from tg_quantum._support._notices import Notice, NoticeKind
from tg_quantum.adapters._sources import Kind, Source
from tg_quantum.circuit._lowered import LoweredCircuit


def on_parts_left_out(notices: Iterable[Notice]) -> Iterator[str]:
    """Each notice of the lowering has been a warning. The verdict may be read without those."""
    kinds = {notice.kind for notice in notices}
    if NoticeKind.NOISE_LEFT_OUT in kinds:
        yield "Noise was left out."
    if kinds - {NoticeKind.NOISE_LEFT_OUT}:
        yield "Tags or sweep bits were left out, as a warning has said."


def notice_of_reordered_registers(a: Source, b: Source) -> Notice | None:
    """Bits are matched by their numbers, and people read them by their registers. This is for when those disagree."""
    if a.kind is not Kind.QISKIT_CIRCUIT or b.kind is not Kind.QISKIT_CIRCUIT:
        return None
    in_first = _bits_of_registers(a)
    in_second = _bits_of_registers(b)
    moved = [name for name, bits in in_first.items() if name in in_second and _is_moved(bits, in_second[name])]
    if not moved:
        return None
    return Notice(
        NoticeKind.AMBIGUOUS,
        f"classical bits were matched by their numbers, and the register {moved[0]!r} has other numbers in each "
        "circuit; to match registers by name, declare them in the same order",
    )


def _is_moved(bits: list[int], other_bits: list[int]) -> bool:
    """Whether two registers have different bits at a place that both have."""
    return any(bit != other for bit, other in zip(bits, other_bits, strict=False))


def _bits_of_registers(source: Source) -> dict[str, list[int]]:
    """For each classical register of a Qiskit circuit, the numbers by which its bits are matched."""
    circuit = source.content
    counted = circuit.clbits
    if source.declared_clbits is not None:
        counted = [circuit.clbits[place] for place in source.declared_clbits]
    number_of = {bit: number for number, bit in enumerate(counted)}
    return {register.name: [number_of[bit] for bit in register] for register in circuit.cregs}


def on_lost_layout(side: str, source: Source, circuit: LoweredCircuit, other: LoweredCircuit) -> Iterator[str]:
    """For circuits that differ. A transpiled circuit is as wide as its device, and OpenQASM keeps no layout."""
    if source.format in ("qasm2", "qasm3") and circuit.num_qubits > other.num_logical_qubits:
        yield (
            f"The {side} circuit has {circuit.num_qubits:,} qubits and the other {other.num_logical_qubits:,}. If it "
            "was transpiled, OpenQASM has lost its layout, which says where each qubit went; QPY keeps that."
        )
