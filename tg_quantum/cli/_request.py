"""What ``tgq analyze`` and ``tgq trace`` can be asked for."""

from __future__ import annotations

from dataclasses import dataclass, replace
from enum import StrEnum

from tg_quantum._support._choices import SpectrumEngine
from tg_quantum._support._limits import limit


class Quantity(StrEnum):
    """The choices of ``tgq trace --quantity``."""

    ENTROPY = "entropy"
    MUTUAL_INFORMATION = "mutual-information"
    NEGATIVITY = "negativity"
    GHZ = "ghz"
    LEFT = "left"
    EDGES = "edges"


class Metric(StrEnum):
    """The choices of ``tgq analyze --metric``: those that may take exponential time."""

    SPECTRUM = "spectrum"
    SECTOR_LENGTHS = "sector-lengths"
    MERIT_FACTOR = "merit-factor"
    PAR = "par"
    GEOMETRIC_MEASURE = "geometric-measure"


@dataclass(frozen=True)
class Request:
    """The options of ``tgq analyze`` that decide what is found out about a state."""

    only: tuple[Metric, ...]
    """The metrics to give; with none, all that fit the budget."""
    insisted: tuple[Metric, ...]
    """The metrics to which the budget does not apply."""
    budget: float
    """The seconds that each other metric may take."""
    regions: tuple[str, ...]
    """The text of each ``--region``."""
    norms: tuple[float, ...]
    """The exponent j of each L_j norm to give."""
    engine: SpectrumEngine
    samples: int
    """How many random transforms to estimate from; 0 for no estimates."""
    seed: int

    def wants(self, metric: Metric) -> bool:
        """Whether the metric is to be given, if it can be afforded."""
        return not self.only or metric in self.only or metric in self.insisted

    def seconds_within_budget(self) -> float:
        """The time that a metric may take unless it is insisted on: the budget, or the limit if that is lower."""
        return min(self.budget, limit("seconds"))

    def insisting_on(self, metric: Metric) -> Request:
        """The same request, but with this metric too, whatever the budget."""
        return replace(self, insisted=(*self.insisted, metric))
