"""The public way to compare two circuits."""

from __future__ import annotations

from typing import TYPE_CHECKING

from tg_quantum._support._choices import LayoutChoice, NoiseLeftOut
from tg_quantum._support._progress import Progress
from tg_quantum.api._inputs import CircuitInput, as_circuit, settings_for_whole_circuit

if TYPE_CHECKING:
    from tg_quantum.verify.circuits._comparison import Comparison


def compare_circuits(
    a: CircuitInput,
    b: CircuitInput,
    *,
    records_only: bool = False,
    noise: NoiseLeftOut = "warn",
    layout: LayoutChoice = "logical",
    tolerance: float | None = None,
    progress: Progress = False,
) -> Comparison:
    """Find whether two Clifford circuits do the same to every input, and if not, where the second goes wrong.

    Unitary circuits are compared as operators, global phase included. If either measures or resets, they are compared
    as maps, outcome for outcome: by classical bit if both are Qiskit's, and otherwise in the order of the record.

    Each circuit is applied to halves of Bell pairs, so it costs a few simulations on twice as many qubits. The answer
    is exact, with one exception: if maps have over 500 random outcomes, a difference may be missed with a probability
    below 10⁻¹⁵⁰.

    Parameters
    ----------
    a, b
        Each is a Stim circuit, a Qiskit circuit, or the path of a Stim, OpenQASM or QPY file. The narrower is padded
        with idle qubits. Only X, Y and Z may depend on outcomes, through a parity of at most 12 in one condition.
    records_only
        Whether to ask only if they give the same distribution of classical bits, for every input. The states that they
        leave are then ignored, and so are outcomes that are overwritten. Stim's record counts as its classical bits.
    noise
        Noise is always left out: with a warning for "warn", and silently for "ignore".
    layout
        For a transpiled circuit, "logical" follows its layout and compares it on the qubits of the original, with its
        ancillas starting in |0⟩. "physical" takes it as it stands, on all the device's qubits.
    tolerance
        How far an entry of a gate's matrix may lie from a Clifford gate's. The default is 1e-7.
    progress
        True shows a bar while the suspects are searched for, which is when they are first asked for. A function is
        instead called with the fraction that is done.

    Returns
    -------
    Comparison
        True if they are equal. It also has the phase between them, or a Pauli that they treat differently and the
        places at which one gate would repair ``b``.

    Raises
    ------
    NotCliffordError
        If a gate is not Clifford, alone or together with its neighbours.
    FileError
        If a file cannot be read, or holds no circuit.
    TwoGraphError
        If a circuit has any control but Pauli feedback, if both are unitary and leave an ancilla outside |0⟩, or if
        with ``records_only`` neither measures anything.
    LimitError
        If the comparison would pass ``memory_bytes`` or another limit.
    TypeError
        If ``a`` or ``b`` is neither a circuit nor a path.

    Warns
    -----
    TwoGraphWarning
        If noise, or anything else in a circuit, is left out.

    Examples
    --------
    >>> tg.compare_circuits(stim.Circuit("H 1 \\n CX 0 1 \\n H 1"), stim.Circuit("CZ 0 1")).equal
    True
    >>> found = tg.compare_circuits(stim.Circuit("CX 0 1 \\n S 1 \\n CZ 0 1"), stim.Circuit("CX 0 1 \\n CZ 0 1"))
    >>> print(found.why)
    different operators: the first takes +X0 to -Y0*X1, and the second to +Y0*Y1
    >>> found.suspects[0].start, str(found.suspects[0].repair)
    (1, 'S 1')
    >>> a, b = stim.Circuit("MX 0"), stim.Circuit("H 0 \\n M 0")
    >>> tg.compare_circuits(a, b).equal, tg.compare_circuits(a, b, records_only=True).equal
    (False, True)
    """
    from tg_quantum.verify.circuits._compare import compare_sources

    settings = settings_for_whole_circuit(noise, layout, tolerance)
    first = as_circuit(a, noise, tolerance)
    second = as_circuit(b, noise, tolerance)
    return compare_sources(first, second, settings, records_only=records_only, progress=progress)
