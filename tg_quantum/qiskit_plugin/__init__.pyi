from tg_quantum.qiskit_plugin._analysis import EntanglementAnalysis
from tg_quantum.qiskit_plugin._estimator import TwoGraphEstimator
from tg_quantum.qiskit_plugin._fidelity import FidelityExperiment, FidelityResult
from tg_quantum.qiskit_plugin._gate import TwoGraphPreparation
from tg_quantum.qiskit_plugin._sampler import TwoGraphSampler

__all__ = [
    "EntanglementAnalysis",
    "FidelityExperiment",
    "FidelityResult",
    "TwoGraphEstimator",
    "TwoGraphPreparation",
    "TwoGraphSampler",
]
