"""Twins: qubits that stabilizers of weight 2 tie together, like those of a GHZ state or of a repetition code.

A *set of twins* is three or more qubits, each with a Pauli letter, such that the letters of any two make a stabilizer,
up to its sign, and no letter alone does. Such a set acts as one qubit. No qubit is in two sets. A lone pair is not
counted, since its qubits may be tied in three ways at once, as in a Bell pair.

A Pauli is a stabilizer, up to its sign, exactly if it commutes with the whole normaliser, which for a pure state is the
stabilizer group itself. The *syndrome* of a Pauli has a bit for each generator of the normaliser, which is set where
the two anticommute. So twins are letters with the same syndrome, and one pass with a dictionary finds them all.
"""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterable, Mapping
from typing import NamedTuple

import numpy as np

from tg_quantum.core._groups import logicals_of
from tg_quantum.core._paulis import X, Y, Z, images
from tg_quantum.core._stabilizers import Paulis
from tg_quantum.core._state import TwoGraphState, array_of
from tg_quantum.equivalence._local_gates import local_gates
from tg_quantum.gf2._packing import pack, to_ints, unpack

_SMALLEST_SET = 3


class Twin(NamedTuple):
    """A member of a set of twins, with the letter that ties it to the others."""

    qubit: int
    letter: int


def _sets_of_twins(syndromes: Iterable[Mapping[int, int]]) -> list[list[Twin]]:
    """The sets of twins, given for each qubit in turn the syndrome of each of its letters."""
    alike: defaultdict[int, list[Twin]] = defaultdict(list)
    for qubit, syndrome_of in enumerate(syndromes):
        for letter, syndrome in syndrome_of.items():
            if syndrome:
                alike[syndrome].append(Twin(qubit, letter))
    return [twins for twins in alike.values() if len(twins) >= _SMALLEST_SET]


def twins_of_state(state: TwoGraphState) -> list[list[Twin]]:
    """The sets of twins of a pure state. Each is sorted by qubit, and they come in the order of their first qubits."""
    neighbourhoods = to_ints(array_of(state)[: state.num_qubits])
    syndromes = []
    for v, (neighbours, gate) in enumerate(zip(neighbourhoods, local_gates(state), strict=True)):
        # In a graph state, X on v anticommutes with the generators of v's neighbours, and Z on v with that of v.
        itself = 1 << v
        x, z = images(gate)
        syndromes.append({x: neighbours, z: itself, x ^ z: neighbours ^ itself})
    return _sets_of_twins(syndromes)


def twins_of_group(group: Paulis) -> list[list[Twin]]:
    """The sets of twins of any stabilizer group, in the same order as those of a state."""
    n = group.num_qubits
    stabilizers = np.hstack([unpack(group.x, n), unpack(group.z, n)])
    normaliser = np.vstack([stabilizers, *logicals_of(group)])
    columns = to_ints(pack(normaliser.T))
    # X on a qubit anticommutes with the generators whose z bit is set there, and Z with those whose x bit is.
    return _sets_of_twins(
        {X: z_column, Z: x_column, Y: x_column ^ z_column}
        for x_column, z_column in zip(columns[:n], columns[n:], strict=True)
    )
