"""Negativity, code distances, and equivalence with qubits permuted."""

from __future__ import annotations

import itertools
from functools import partial

import networkx as nx
import numpy as np
import qldpc
from harness import agree, dense_state, disguised, ratio, ratio_table, row, seconds, table, timed

import tg_quantum as tg


def _quadratic_residue_code(p: int) -> list[str]:
    squares = {k * k % p for k in range(1, p)}
    word = "I" + "".join("X" if k in squares else "Z" for k in range(1, p))
    return [word[k:] + word[:k] for k in range(p - 1)]


def _surface_code(d: int) -> list[str]:
    generators = []
    for top, left in itertools.product(range(-1, d), repeat=2):
        qubits = {r * d + c for r in (top, top + 1) for c in (left, left + 1) if 0 <= r < d and 0 <= c < d}
        letter = "XZ"[(top + left) % 2]
        if len(qubits) == 4 or (len(qubits) == 2 and (top in (-1, d - 1)) == (letter == "X")):
            generators.append("".join(letter if q in qubits else "I" for q in range(d * d)))
    return generators


def _shuffled(code: tg.MixedState) -> tg.MixedState:
    rng, n = np.random.default_rng(0), code.num_qubits
    order = rng.permutation(n)
    other = tg.MixedState.from_stabilizers(["".join(str(p)[1 + q] for q in order) for p in code.stabilizers()])
    for qubit in range(n):
        other.apply(str(rng.choice(["X", "H", "S", "SQRT_X", "C_XYZ", "C_ZYX"])), qubit)
    return other


def run() -> None:
    ratio_table()
    state = dense_state(1000)
    ours, _ = timed(lambda: tg.log_negativity(state, range(333), range(333, 666)), warm=True)
    ratio(
        "negativity of two thirds, n = 1,000",
        ours,
        "our entropy of half",
        timed(lambda: tg.entropy(state, range(500)))[0],
        1 / 10,
    )
    for p in (13, 29):
        generators = _quadratic_residue_code(p)
        matrix = [[int(letter == part) for part in "XZ" for letter in word] for word in generators]
        ours, (n, k, d) = timed(
            lambda given=generators: tg.code_parameters(tg.MixedState.from_stabilizers(given)), warm=True
        )
        theirs, distance = timed(lambda given=matrix: qldpc.codes.QuditCode(given).get_distance_exact(), warm=p == 13)
        agree(d == distance, "the distance")
        ratio(f"distance of the [[{n},{k},{d}]] code", ours, "qLDPC", theirs, 10 if p == 29 else None)
    table("job", "time")
    took, parameters = timed(partial(tg.code_parameters, tg.MixedState.from_stabilizers(_surface_code(9))))
    agree(parameters == (81, 1, 9), "the surface code")
    row("distance of the [[81,1,9]] surface code", seconds(took))
    rows = ["0" * k + "1111100100101" + "0" * (10 - k) for k in range(11)]
    golay = tg.MixedState.from_stabilizers([r.replace("0", "I").replace("1", letter) for letter in "XZ" for r in rows])
    code, cluster = tg.partial_trace(dense_state(26), [0, 1]), tg.from_networkx(nx.grid_2d_graph(5, 5))
    for name, a, b in (
        ("a random state of 24 qubits", dense_state(24), disguised(dense_state(24))),
        ("a random [[24,2]] code", code, _shuffled(code)),
        ("the Golay code", golay, _shuffled(golay)),
        ("a 5×5 cluster", cluster, disguised(cluster)),
    ):
        took, found = timed(partial(tg.lc_isomorphism, a, b))
        agree(found, name)
        row(f"`lc_isomorphism`: {name}, shuffled and disguised", seconds(took))
