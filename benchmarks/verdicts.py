"""The checkers on large inputs: locating a fault, comparing long maps, and checking many shots."""

from __future__ import annotations

import time
import tracemalloc
from functools import partial

import stim
from harness import agree, digits, in_fresh_process, in_stim, random_gates, row, seconds, surface_code, table, timed

import tg_quantum as tg

_NUM_GATES = 1_000_000
_SECONDS_TO_LOCATE = 20
_SECONDS_FOR_MAPS = 10
_MEGABYTES = 500


def _target(wanted: str, is_met: bool) -> str:
    return f"{wanted}, {'met' if is_met else 'MISSED'}"


def _suspects_of(a: stim.Circuit, b: stim.Circuit) -> tuple[tg.Suspect, ...]:
    return tg.compare_circuits(a, b).suspects


def _locating() -> None:
    table("one gate dropped from 10⁶", "verdict", "with the suspects", "Stim's tableaux of both", "ratio", "target")
    for n in (10, 100, 1000):
        lines = [" ".join([name, *map(str, qubits)]) for name, qubits in random_gates(n, _NUM_GATES)]
        dropped = _NUM_GATES // 2
        right = stim.Circuit("\n".join(lines))
        faulty = stim.Circuit("\n".join(lines[:dropped] + lines[dropped + 1 :]))

        verdict, _ = timed(partial(tg.compare_circuits, right, faulty), warm=n == 10)
        located, suspects = timed(partial(_suspects_of, right, faulty), warm=n == 10)
        agree(any(suspect.start <= dropped <= suspect.stop for suspect in suspects), "the place of the fault")
        theirs = timed(right.to_tableau)[0] + timed(faulty.to_tableau)[0]
        target = _target(f"{_SECONDS_TO_LOCATE} s", located < _SECONDS_TO_LOCATE)
        row(
            f"{n:,} qubits", seconds(verdict), seconds(located), seconds(theirs), f"{digits(located / theirs)}×", target
        )


def _seconds_to_compare(circuit: stim.Circuit) -> float:
    tg.compare_circuits(stim.Circuit("M 0"), stim.Circuit("MX 0"))  # This loads the kernels.
    start = time.perf_counter()
    agree(tg.compare_circuits(circuit, circuit.copy()).equal, "a map and its copy")
    return time.perf_counter() - start


def _maps() -> None:
    table("a map against its copy", "ours", "one run of Stim's", "ratio", "peak memory of the process", "target")
    chain = stim.Circuit("H 0 \n CX 0 1 \n M 1")
    jobs = {
        "d = 25 memory": surface_code(25),
        "d = 51 memory": surface_code(51),
        "45,000 measurements on 2 qubits": chain * 45_000,
        "450,000 measurements on 2 qubits": chain * 450_000,
    }
    for name, circuit in jobs.items():
        ours, megabytes = in_fresh_process(_seconds_to_compare, circuit)
        theirs, _ = timed(partial(in_stim, circuit))
        target = "none"
        if name == "d = 25 memory":
            is_met = ours < _SECONDS_FOR_MAPS and megabytes < _MEGABYTES
            target = _target(f"{_SECONDS_FOR_MAPS} s and {_MEGABYTES} MB", is_met)
        row(name, seconds(ours), seconds(theirs), f"{digits(ours / theirs)}×", f"{digits(megabytes)} MB", target)


def _shots() -> None:
    table("shots of a memory", "ours", "Stim's sampling", "ratio", "peak memory beyond the shots", "target")
    for distance, num_shots in ((5, 10**6), (15, 10**5)):
        circuit = surface_code(distance)
        theirs, shots = timed(partial(circuit.compile_sampler(seed=0).sample, num_shots))
        ours, report = timed(partial(tg.check_samples, circuit, shots))
        agree(report.ok, "Stim's own shots")

        tracemalloc.start()
        tg.check_samples(circuit, shots)
        megabytes = tracemalloc.get_traced_memory()[1] / 1e6
        tracemalloc.stop()
        target = _target(f"{_MEGABYTES} MB", megabytes < _MEGABYTES) if distance == 5 else "none"
        name = f"d = {distance}, {num_shots:,} shots"
        row(name, seconds(ours), seconds(theirs), f"{digits(ours / theirs)}×", f"{digits(megabytes)} MB", target)


def run() -> None:
    _locating()
    _maps()
    _shots()
