from tg_quantum._support._limits import limits
from tg_quantum.adapters._dense import to_density_matrix, to_statevector
from tg_quantum.adapters._networkx import magnitude_graph, phase_graph, to_networkx
from tg_quantum.adapters.qiskit._objects import to_qiskit_circuit, to_qiskit_clifford, to_qiskit_stabilizer_state
from tg_quantum.adapters.stim._objects import to_stim_circuit, to_stim_stabilizers, to_stim_tableau
from tg_quantum.api._checking import check_samples, check_simulator, check_transform, compare_circuits
from tg_quantum.api._convert import from_networkx, from_qiskit, from_statevector, from_stim, load
from tg_quantum.api._cross_check import cross_check
from tg_quantum.api._explain import explain
from tg_quantum.api._explanation import Explanation, Update
from tg_quantum.api._running import simulate, steps
from tg_quantum.core._cliffords import HNWord, hn_word
from tg_quantum.core._factors import factors
from tg_quantum.core._mixed import MixedState, partial_trace
from tg_quantum.core._queries import ExactAmplitude
from tg_quantum.core._state import TwoGraphState
from tg_quantum.drawing._dot import to_dot
from tg_quantum.drawing._orbit import draw_orbit
from tg_quantum.drawing._plots import plot_entropy, plot_sector_lengths, plot_spectrum
from tg_quantum.drawing._state import draw
from tg_quantum.equivalence._bouchet import lc_equivalence
from tg_quantum.equivalence._classes import lc_classes
from tg_quantum.equivalence._complement import edge_local_complement, local_complement
from tg_quantum.equivalence._fewest_edges import FewestEdges, fewest_edges
from tg_quantum.equivalence._graph_state import GraphStateForm, to_graph_state
from tg_quantum.equivalence._isomorphism import Automorphisms, Isomorphism, automorphisms, lc_class, lc_isomorphism
from tg_quantum.equivalence._orbits import lc_orbit
from tg_quantum.errors import (
    CrossCheckError,
    FileError,
    ImpossibleOutcomeError,
    LimitError,
    NotCliffordError,
    NotStabilizerError,
    TwoGraphError,
    TwoGraphWarning,
)
from tg_quantum.files._formats import save
from tg_quantum.metrics._clifford_norm import clifford_norm
from tg_quantum.metrics._codes import code_parameters, weight_enumerators
from tg_quantum.metrics._entropy import entropy, entropy_profile, mutual_information
from tg_quantum.metrics._estimate import Estimate, SpectrumEstimate, estimate_spectrum
from tg_quantum.metrics._gray import gray_walk
from tg_quantum.metrics._negativity import Tripartite, log_negativity, tripartite_entanglement
from tg_quantum.metrics._norms import norm
from tg_quantum.metrics._peak import Bounds, geometric_measure_bounds, par, peak_basis
from tg_quantum.metrics._sectors import SectorLengths, merit_factor, sector_lengths
from tg_quantum.metrics._spectrum import Spectrum, spectra, spectrum
from tg_quantum.simulation._simulation import Simulation
from tg_quantum.simulation._steps import Step
from tg_quantum.verify._report import Check, CrossCheckReport
from tg_quantum.verify.circuits._comparison import Comparison
from tg_quantum.verify.circuits._suspects import Suspect
from tg_quantum.verify.trials._trials import TrialResult

__version__: str
__all__ = [
    "Automorphisms",
    "Bounds",
    "Check",
    "Comparison",
    "CrossCheckError",
    "CrossCheckReport",
    "Estimate",
    "ExactAmplitude",
    "Explanation",
    "FewestEdges",
    "FileError",
    "GraphStateForm",
    "HNWord",
    "ImpossibleOutcomeError",
    "Isomorphism",
    "LimitError",
    "MixedState",
    "NotCliffordError",
    "NotStabilizerError",
    "SectorLengths",
    "Simulation",
    "Spectrum",
    "SpectrumEstimate",
    "Step",
    "Suspect",
    "TrialResult",
    "Tripartite",
    "TwoGraphError",
    "TwoGraphState",
    "TwoGraphWarning",
    "Update",
    "automorphisms",
    "check_samples",
    "check_simulator",
    "check_transform",
    "clifford_norm",
    "code_parameters",
    "compare_circuits",
    "cross_check",
    "draw",
    "draw_orbit",
    "edge_local_complement",
    "entropy",
    "entropy_profile",
    "estimate_spectrum",
    "explain",
    "factors",
    "fewest_edges",
    "from_networkx",
    "from_qiskit",
    "from_statevector",
    "from_stim",
    "geometric_measure_bounds",
    "gray_walk",
    "hn_word",
    "lc_class",
    "lc_classes",
    "lc_equivalence",
    "lc_isomorphism",
    "lc_orbit",
    "limits",
    "load",
    "local_complement",
    "log_negativity",
    "magnitude_graph",
    "merit_factor",
    "mutual_information",
    "norm",
    "par",
    "partial_trace",
    "peak_basis",
    "phase_graph",
    "plot_entropy",
    "plot_sector_lengths",
    "plot_spectrum",
    "save",
    "sector_lengths",
    "simulate",
    "spectra",
    "spectrum",
    "steps",
    "to_density_matrix",
    "to_dot",
    "to_graph_state",
    "to_networkx",
    "to_qiskit_circuit",
    "to_qiskit_clifford",
    "to_qiskit_stabilizer_state",
    "to_statevector",
    "to_stim_circuit",
    "to_stim_stabilizers",
    "to_stim_tableau",
    "tripartite_entanglement",
    "weight_enumerators",
]
