"""The transpiler removes diagonal gates before measurements. Whatever takes the state before those must say so."""

import io

import pytest
from qiskit import QuantumCircuit, qpy, transpile
from qiskit.quantum_info import Statevector
from qiskit.transpiler import PassManager
from qiskit.transpiler.passes import Decompose, RemoveDiagonalGatesBeforeMeasure

import tg_quantum as tg
from tg_quantum.qiskit_plugin import EntanglementAnalysis, FidelityExperiment, TwoGraphEstimator, TwoGraphSampler

LOST = "Qiskit removes diagonal gates.*put a barrier"
DEVICE_GATES = {"basis_gates": ["cz", "rz", "sx", "x"]}
LINE = {"coupling_map": [[0, 1], [1, 0], [1, 2], [2, 1]], "seed_transpiler": 0}


def cluster(barrier=False):
    circuit = QuantumCircuit(3, 3)
    circuit.h(range(3))
    circuit.cz([0, 1], [1, 2])
    if barrier:
        circuit.barrier()
    circuit.measure(range(3), range(3))
    return circuit


def through_qpy(circuit):
    file = io.BytesIO()
    qpy.dump(circuit, file)
    file.seek(0)
    return qpy.load(file)[0]


def analysed(circuit, *earlier_passes):
    manager = PassManager([*earlier_passes, EntanglementAnalysis("entropies")])
    manager.run(circuit)
    return manager.property_set["entanglement"]["entropies"]


def estimated(circuit):
    return TwoGraphEstimator().run([(circuit, "XZX")]).result()


WAYS_IN = [tg.from_qiskit, tg.cross_check, FidelityExperiment, analysed, estimated]


@pytest.mark.parametrize("use", WAYS_IN)
@pytest.mark.parametrize(
    ("options", "saved"), [({}, False), (DEVICE_GATES, False), (DEVICE_GATES, True), (LINE, False), (LINE, True)]
)
def test_every_way_in_warns_once_unless_there_was_a_barrier(use, options, saved):
    damaged, intact = (transpile(cluster(barrier), optimization_level=2, **options) for barrier in (False, True))
    assert damaged.count_ops().get("cz", 0) < intact.count_ops()["cz"]
    if saved:
        damaged, intact = through_qpy(damaged), through_qpy(intact)
    with pytest.warns(tg.TwoGraphWarning, match=LOST) as caught:
        use(damaged)
    assert [warning.category for warning in caught].count(tg.TwoGraphWarning) == 1
    use(intact)


@pytest.mark.parametrize("use", WAYS_IN)
def test_a_circuit_that_was_written_by_hand_is_taken_in_silence(use):
    circuit = QuantumCircuit(3, 3)
    circuit.sx(0)
    circuit.rz(0, 0)
    use(circuit.compose(cluster()))


def test_the_shots_are_right_and_so_need_no_warning():
    damaged = transpile(cluster(), optimization_level=2)
    counts = TwoGraphSampler(seed=0).run([damaged], shots=200).result()[0].data.c.get_counts()
    assert set(counts) == set(Statevector(cluster().remove_final_measurements(inplace=False)).probabilities_dict())


@pytest.mark.parametrize("last_gate", ["s", "t"])
def test_the_analysis_notices_what_an_earlier_pass_removed(last_gate):
    circuit = QuantumCircuit(1, 1)
    circuit.h(0)
    getattr(circuit, last_gate)(0)
    circuit.measure(0, 0)
    with pytest.warns(tg.TwoGraphWarning, match=LOST):
        analysed(circuit, RemoveDiagonalGatesBeforeMeasure())


def test_the_analysis_is_silent_after_a_pass_that_keeps_the_state():
    assert analysed(cluster(), Decompose()) == [1, 1, 1]
