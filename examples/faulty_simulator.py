"""Find the faults in a home-made simulator: each is shrunk to a circuit of a few gates, ready to paste."""

from functools import partial

import numpy as np
import stim

import tg_quantum as tg

GATES = {
    "H": np.array([[1, 1], [1, -1]]) / np.sqrt(2),
    "S": np.diag([1, 1j]),
    "Y": np.array([[0, -1j], [1j, 0]]),
    "CX": np.eye(4)[[0, 1, 3, 2]],
}


def home_made(circuit: stim.Circuit, gates: dict[str, np.ndarray], order: str) -> np.ndarray:
    """A dense simulator with an axis for each qubit. Flattened in the order "F", qubit 0 is the lowest bit."""
    state = np.eye(1, 2**circuit.num_qubits).reshape([2] * circuit.num_qubits)
    for instruction in circuit:
        for group in instruction.target_groups():
            axes, k = [target.value for target in group], len(group)
            gate = gates[instruction.name].reshape([2] * 2 * k)
            state = np.moveaxis(np.tensordot(gate, state, (range(k, 2 * k), axes)), range(k), axes)
    return state.ravel(order)


for fault, changed, order in [
    ("no fault", {}, "F"),
    ("S is conjugated", {"S": GATES["S"].conj()}, "F"),
    ("Y lacks its factor i", {"Y": GATES["Y"] / 1j}, "F"),
    ("CX has its targets swapped", {"CX": np.eye(4)[[0, 3, 2, 1]]}, "F"),
    ("the qubit order is reversed", {}, "C"),
]:
    result = tg.check_simulator(partial(home_made, gates=GATES | changed, order=order), gates=GATES)
    print(f"{fault}: {'ok' if result.ok else 'CAUGHT'}\n{result}\n")
