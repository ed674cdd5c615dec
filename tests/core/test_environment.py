"""The environment of a mixed state, or of a run's resets, takes neither the user's names nor the user's limit."""

import networkx as nx
import pytest
import stim

import tg_quantum as tg


def test_a_purification_repeats_no_label():
    pure = tg.partial_trace(nx.Graph([("e0", "a"), ("e2", "b")]), ["a", "b"]).purification()
    assert pure.labels == ("e0", "e2", "e1", "e3")
    assert tg.partial_trace(pure, ["e0"]).purification().labels == ("e2", "e1", "e3", "e0")


def test_the_limit_on_qubits_counts_a_mixed_states_own():
    with tg.limits(qubits=3):
        mixed = tg.MixedState(3)
        assert mixed == tg.MixedState.from_stabilizers(["III"])
        run = tg.simulate(stim.Circuit("R 0\nH 0\nCX 0 1") * 70, initial=mixed)
        assert run.state == tg.MixedState.from_stabilizers(["XXI"])
        with pytest.raises(tg.LimitError, match="qubits is 4"):
            tg.MixedState(4)


def test_the_limit_on_qubits_counts_only_the_resets_that_a_forced_run_keeps():
    resets = stim.Circuit("H 0\nCX 0 1\nR 0")
    with tg.limits(qubits=72):
        assert tg.simulate(resets * 70 + stim.Circuit("M 1"), force=[1]).probability == 0.5
        with pytest.raises(tg.LimitError, match="each reset of an entangled qubit, is 73"):
            tg.simulate(resets * 71 + stim.Circuit("M 1"), force=[1])
