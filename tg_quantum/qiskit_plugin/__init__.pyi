# Each name is imported "as" itself, since some editors take nothing else for a public name of a stub.
from tg_quantum.qiskit_plugin._analysis import EntanglementAnalysis as EntanglementAnalysis
from tg_quantum.qiskit_plugin._estimator import TwoGraphEstimator as TwoGraphEstimator
from tg_quantum.qiskit_plugin._fidelity import FidelityExperiment as FidelityExperiment
from tg_quantum.qiskit_plugin._fidelity import FidelityResult as FidelityResult
from tg_quantum.qiskit_plugin._gate import TwoGraphPreparation as TwoGraphPreparation
from tg_quantum.qiskit_plugin._sampler import TwoGraphSampler as TwoGraphSampler

__all__ = [
    "EntanglementAnalysis",
    "FidelityExperiment",
    "FidelityResult",
    "TwoGraphEstimator",
    "TwoGraphPreparation",
    "TwoGraphSampler",
]
