"""Compare the states of some error-correcting codes by their Clifford merit factor."""

import networkx as nx
import stim

import tg_quantum as tg


def surface_code(distance: int) -> tg.TwoGraphState:
    """The data qubits after one round of checks. The ancillas are reset, so they are left out."""
    state = tg.from_stim(stim.Circuit.generated("surface_code:rotated_memory_z", distance=distance, rounds=1), seed=0)
    return max((part for _, part in tg.factors(state)), key=lambda part: part.num_qubits)


hamming = ["___PPPP", "_PP__PP", "P_P_P_P"]
states = {
    "five-qubit code": tg.from_stim(["XZZXI", "IXZZX", "XIXZZ", "ZXIXZ", "ZZZZZ"]),
    "hexacode": tg.from_networkx(nx.wheel_graph(6)),
    "Steane code": tg.from_stim([row.replace("P", pauli) for row in hamming for pauli in "XZ"] + ["ZZZZZZZ"]),
    "dodecacode": tg.from_networkx(nx.from_graph6_bytes(b"Kp@QHUK}Bvr~")),
    "GHZ": tg.from_networkx(nx.star_graph(11)),
    **{f"surface code, d = {d}": surface_code(d) for d in (3, 5, 7)},
}

print(f"{'state':<22}{'qubits':>7}{'merit factor':>14}{'log2 PAR':>10}{'uniformity':>12}")
for name, state in sorted(states.items(), key=lambda item: -tg.merit_factor(item[1])):
    lengths, peak = tg.sector_lengths(state), tg.par(state).bit_length() - 1
    print(f"{name:<22}{state.num_qubits:>7}{float(lengths.merit_factor):>14.6f}{peak:>10}{lengths.uniformity:>12}")
