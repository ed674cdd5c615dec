"""Stim's export to OpenQASM 3 declares bits for detectors and observables, which are not in Stim's own shots."""

import io

import numpy as np
import pytest
import stim

import tg_quantum as tg

MEMORY = stim.Circuit.generated("surface_code:rotated_memory_x", distance=3, rounds=2)

WITH_FEEDBACK = stim.Circuit("""
    H 0
    CX 0 1
    M !0
    CX rec[-1] 1
    MPP X0*X1
    MRY 0
    MPAD 1 0
    DETECTOR rec[-1] rec[-2]
    OBSERVABLE_INCLUDE(0) rec[-2]
""")


@pytest.fixture
def export(tmp_path):
    def write(circuit):
        path = tmp_path / "circuit.qasm"
        path.write_text(circuit.to_qasm(open_qasm_version=3))
        return path

    return write


@pytest.mark.parametrize("circuit", [MEMORY, WITH_FEEDBACK], ids=["memory", "feedback"])
def test_stims_own_shots_are_taken(circuit, export, tmp_path):
    path, sampler = export(circuit), circuit.compile_sampler(seed=0)
    shots = sampler.sample(200)
    sampler.sample_write(200, filepath=str(tmp_path / "shots.txt"), format="01")
    sampler.sample_write(200, filepath=str(tmp_path / "shots.r8"), format="r8")
    for given in (shots, sampler.sample(200, bit_packed=True), tmp_path / "shots.txt", tmp_path / "shots.r8"):
        report = tg.check_samples(path, given)
        assert [check.status for check in report.checks] == ["passed", "passed"]
    assert f"leave out {circuit.num_detectors + 1} of the circuit's classical bits" in str(report)
    shots[7, -1] ^= True
    assert "shot 7 is impossible" in str(tg.check_samples(path, shots))


def test_shots_with_the_computed_bits_are_checked_whole(export):
    measurements = MEMORY.compile_sampler(seed=0).sample(200)
    computed = MEMORY.compile_m2d_converter().convert(measurements=measurements, append_observables=True)
    shots = np.hstack([measurements, computed])
    assert tg.check_samples(export(MEMORY), shots).ok
    shots[7, -1] ^= True
    assert not tg.check_samples(export(MEMORY), shots).ok
    with pytest.raises(tg.TwoGraphError, match="rows of 25 or 42 bits"):
        tg.check_samples(export(MEMORY), shots[:, 1:])


def test_columns_are_named_for_the_registers_of_a_program(tmp_path):
    path = tmp_path / "circuit.qasm"
    path.write_text('OPENQASM 3; include "stdgates.inc"; qubit q; bit[2] a; bit b; x q; a[1] = measure q;')
    assert tg.check_samples(path, io.StringIO("a[1],b[0],a[0]\n1,0,0")).ok
