import numpy as np
import pytest
import stim

import tg_quantum as tg
from tg_quantum.simulation._forcing import completed
from tg_quantum.simulation._trace import FREE


def sampler_of(circuit):
    sampler = stim.Circuit(circuit).compile_sampler(seed=0)
    return lambda: sampler.sample(1)[0].view(np.uint8)


def test_free_outcomes_are_chosen_to_suit_many_forced_ones():
    """Each of 40 Bell pairs is read twice, so waiting for a sample that fits would take 2^40 runs."""
    pairs = "".join(f"H {k}\nCX {k} {40 + k}\n" for k in range(40))
    sample = sampler_of(pairs + "M " + " ".join(map(str, range(80))))
    wanted = [k % 3 % 2 for k in range(40)]
    assert completed(np.array([FREE] * 40 + wanted, np.uint8), sample).tolist() == wanted + wanted


def test_outcomes_that_cannot_occur_together_are_given_up():
    sample = sampler_of("H 0\nCX 0 1 0 2\nM 0 1 2")
    assert completed(np.array([FREE, 0, 1], np.uint8), sample) is None


def test_force_must_hold_bits():
    with pytest.raises(TypeError, match="a sequence of bits or a mapping, not int"):
        tg.simulate(stim.Circuit("H 0\nM 0"), force=1)
