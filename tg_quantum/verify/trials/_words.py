"""The shortest *word*, or list of gates, that brings two qubits into a wanted kind of state.

The user chooses the gates, so a trial cannot count on H to make a superposition, nor on CX to entangle. It asks here
instead. Two qubits have only 60 stabilizer states, each with 6 lists of generators, so a breadth-first search with
Stim's simulator is quick.
"""

from __future__ import annotations

from collections import deque
from collections.abc import Callable, Iterable

import stim

from tg_quantum.verify.trials._gates import Gate, moved, tableau_of

Goal = Callable[[stim.TableauSimulator], bool]
"""Whether a state of the qubits 0 and 1 is of the wanted kind."""


def expectation(state: stim.TableauSimulator, pauli: str) -> int:
    """+1 or -1 if measuring the Pauli, such as "ZX", is certain to give that; and 0 if it is a fair coin."""
    return state.peek_observable_expectation(stim.PauliString(pauli))


def shortest_word(gates: Iterable[Gate], goal: Goal, after: Iterable[Gate] = ()) -> list[Gate] | None:
    """The fewest gates that reach the goal, from the state that ``after`` makes of |00⟩. None if there are none.

    Each gate is tried as it is given, and with the two qubits exchanged. A collapse follows only one of its outcomes.
    The other gives the same state but for signs, so a word with collapses serves a goal that ignores signs.
    """
    moves = list(gates)
    moves += moved(moves, [1, 0])
    start = stim.TableauSimulator()
    start.set_num_qubits(2)
    for gate in after:
        _apply(gate, start)

    seen = {_name_of(start)}
    waiting: deque[tuple[stim.TableauSimulator, list[Gate]]] = deque([(start, [])])
    while waiting:
        state, word = waiting.popleft()
        if goal(state):
            return word
        for gate in moves:
            next_state = state.copy(copy_rng=True)
            _apply(gate, next_state)
            name = _name_of(next_state)
            if name not in seen:
                seen.add(name)
                waiting.append((next_state, [*word, gate]))
    return None


def word_for_expectation(gates: Iterable[Gate], letter: str, value: int) -> list[Gate] | None:
    """Unitary gates on qubit 0 alone, after which this Pauli has this expectation there."""
    on_one_qubit = [gate for gate in gates if gate.is_unitary and len(gate.qubits) == 1]
    return shortest_word(on_one_qubit, lambda state: expectation(state, letter) == value)


def word_like_cx(gates: Iterable[Gate]) -> list[Gate] | None:
    """Unitary gates that do to the generators Z0 and Z1 what CX does, but for signs: they make Z0 and Z0·Z1 of them."""

    def is_like_cx(state: stim.TableauSimulator) -> bool:
        # A sign is ±1, so multiplying by it takes it off.
        unsigned = [generator.sign * generator for generator in _generators_of(state)]
        return unsigned == [stim.PauliString("ZI"), stim.PauliString("ZZ")]

    return shortest_word([gate for gate in gates if gate.is_unitary], is_like_cx)


def _generators_of(state: stim.TableauSimulator) -> list[stim.PauliString]:
    """What the gates so far have made of Z0 and Z1."""
    return state.current_inverse_tableau().inverse().to_stabilizers()


def _name_of(state: stim.TableauSimulator) -> str:
    return str(_generators_of(state))


def _apply(gate: Gate, state: stim.TableauSimulator) -> None:
    if gate.is_unitary:
        state.do_tableau(tableau_of(gate), list(gate.qubits))
        return
    [qubit] = gate.qubits
    observable = stim.PauliString(f"{gate.basis}{qubit}")
    if state.peek_observable_expectation(observable) == 0:
        state.postselect_observable(observable)
    if gate.resets:
        state.reset(qubit)
