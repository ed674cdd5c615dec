"""What Stim allows and a run must be careful with: huge counts, sweep bits, and qubits that are placed twice."""

import math
import random

import pytest
import stim

import tg_quantum as tg


def repeated(count, body):
    """Stim's parser takes counts below 2⁶³ only, but its objects hold larger ones."""
    circuit = stim.Circuit()
    circuit.append(stim.CircuitRepeatBlock(count, stim.Circuit(body)))
    return circuit


@pytest.mark.parametrize("count", [2**63, 2**63 + 1, 2**64 - 1])
@pytest.mark.parametrize("body", ["X 0", "M 0", "REPEAT 2 {\nX 0\n}"])
def test_a_count_of_64_bits_is_refused_even_with_no_limit(count, body):
    with tg.limits(operations=math.inf), pytest.raises(tg.LimitError, match=r"2\^63 passes or more"):
        tg.simulate(repeated(count, body))


@pytest.mark.parametrize(("count", "depth"), [(2**63 - 1, 1), (2**32, 2), (2**62, 30)])
def test_counts_whose_product_overflows_are_past_the_limit(count, depth):
    with pytest.raises(tg.LimitError, match="operations="):
        tg.simulate(stim.Circuit(f"REPEAT {count} {{\n" * depth + "M 0" + "\n}" * depth))


@pytest.mark.parametrize("body", ["", "TICK", "X", "REPEAT 5 {\nDETECTOR\n}"])
def test_a_loop_that_does_nothing_may_have_any_count(body):
    assert tg.simulate(repeated(2**64 - 1, body) + stim.Circuit("X 0\nM 0")).outcomes == (1,)


def test_the_highest_qubit_is_past_the_limit():
    with pytest.raises(tg.LimitError, match="16,777,216, past the limit qubits="):
        tg.simulate(stim.Circuit("X 16777215"))


@pytest.mark.parametrize("gate", ["CX sweep[0] 0", "CY sweep[5] 0", "CZ 0 sweep[1]", "REPEAT 3 {\nXCZ 0 sweep[0]\n}"])
@pytest.mark.parametrize(
    "state_of",
    [tg.from_stim, lambda circuit: tg.simulate(circuit).state, lambda circuit: list(tg.steps(circuit))[-1].state],
)
def test_sweep_bits_are_taken_as_0_with_a_warning(gate, state_of):
    with pytest.warns(tg.TwoGraphWarning, match="sweep bits were taken as 0") as caught:
        state = state_of(stim.Circuit(f"SQRT_X 0\n{gate}"))
    assert len(caught) == 1
    assert state.expectation("Y") == -1


def test_circuits_that_differ_only_in_their_sweep_bits_are_not_the_same_in_silence():
    with pytest.warns(tg.TwoGraphWarning, match="sweep bits were taken as 0"):
        assert tg.compare_circuits(stim.Circuit("CX sweep[0] 0"), stim.Circuit("CZ sweep[1] 0"))


def test_a_file_with_sweep_bits_gives_the_warning(tmp_path):
    path = tmp_path / "swept.stim"
    path.write_text("CX sweep[0] 0")
    with pytest.warns(tg.TwoGraphWarning, match="sweep bits were taken as 0"):
        assert tg.load(path).expectation("Z") == 1


def test_a_sweep_bit_that_controls_no_qubit_is_of_no_concern():
    assert tg.simulate(stim.Circuit("M 0\nCZ rec[-1] sweep[0]")).outcomes == (0,)


@pytest.mark.parametrize(
    ("text", "coordinates"),
    [
        ("REPEAT 3 {\nQUBIT_COORDS(0, 0.45) 8 8\n}", {8: (0, 0.45)}),
        ("QUBIT_COORDS(1, 2) 0\nQUBIT_COORDS(3) 0", {0: (3,)}),
        ("QUBIT_COORDS(1, 2) 0 1\nQUBIT_COORDS 0", {1: (1, 2)}),
        ("REPEAT 1000000000000 {\nQUBIT_COORDS(1, 5) 0\nSHIFT_COORDS(1)\n}", {0: (1e12, 5)}),
    ],
)
def test_a_qubit_has_the_last_position_that_it_is_given(text, coordinates):
    assert tg.from_stim(stim.Circuit(text)).coordinates == coordinates


@pytest.mark.parametrize("seed", range(20))
def test_coordinates_are_those_of_stims_flattened_circuit(seed):
    rng = random.Random(seed)

    def lines(depth):
        for _ in range(4):
            numbers = ", ".join(str(rng.randrange(-8, 8) / 4) for _ in range(rng.randint(1, 3)))
            kind = rng.choice(["position", "shift", "loop" if depth else "gate"])
            if kind == "position":
                yield f"QUBIT_COORDS({numbers}) {rng.randrange(4)} {rng.randrange(4)}"
            elif kind == "shift":
                yield f"SHIFT_COORDS({numbers})"
            elif kind == "loop":
                yield from [f"REPEAT {rng.randint(1, 3)} {{", *lines(depth - 1), "}"]
            else:
                yield "H 0"

    circuit = stim.Circuit("\n".join(lines(2)))
    expected = {}
    for instruction in circuit.flattened():  # This applies the shifts.
        if instruction.name == "QUBIT_COORDS":
            for target in instruction.targets_copy():
                expected[target.value] = tuple(instruction.gate_args_copy())
    assert tg.from_stim(circuit).coordinates == expected
