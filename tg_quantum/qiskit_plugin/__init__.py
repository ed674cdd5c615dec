"""Qiskit's extension points: a preparation gate, an analysis pass, a sampler, an estimator, a fidelity experiment.

Every ``transpile`` call imports this package for its synthesis plugins, so its names load on first use.
"""

from importlib import import_module as _import_module

_HOMES = {
    "EntanglementAnalysis": "_analysis",
    "FidelityExperiment": "_fidelity",
    "FidelityResult": "_fidelity",
    "TwoGraphEstimator": "_estimator",
    "TwoGraphPreparation": "_gate",
    "TwoGraphSampler": "_sampler",
}
"""The module of this package that defines each public name."""

__all__ = sorted(_HOMES)


def __getattr__(name: str) -> object:
    if name in _HOMES:
        return getattr(_import_module(f"{__name__}.{_HOMES[name]}"), name)
    raise AttributeError(f"module {__name__!r} has no attribute {name!r}")


def __dir__() -> list[str]:
    return __all__
