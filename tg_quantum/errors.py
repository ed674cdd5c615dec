"""The exceptions and the warning that the library raises."""

__all__ = [
    "CrossCheckError",
    "FileError",
    "ImpossibleOutcomeError",
    "LimitError",
    "NotCliffordError",
    "NotStabilizerError",
    "TwoGraphError",
    "TwoGraphWarning",
]


class TwoGraphError(ValueError):
    """Any refusal. The call that raised it changed nothing."""


class NotCliffordError(TwoGraphError):
    """A gate is not Clifford, alone or together with its neighbours."""


class NotStabilizerError(TwoGraphError):
    """A vector or a list of Pauli strings does not describe one stabilizer state."""


class ImpossibleOutcomeError(TwoGraphError):
    """A measurement was forced to an outcome of probability zero."""


class LimitError(TwoGraphError):
    """The request is past a limit. The message says how to raise it.

    ``cause`` is the message without that advice. ``limit`` names the limit, ``allowed`` is its value and ``amount``
    is what was needed; each is None where it does not apply, as when no limit would bring the work within reach.
    """

    cause: str
    limit: str | None
    allowed: float | None
    amount: float | None

    def __init__(
        self,
        *args: object,
        cause: str | None = None,
        limit: str | None = None,
        allowed: float | None = None,
        amount: float | None = None,
    ) -> None:
        super().__init__(*args)
        self.cause = str(self) if cause is None else cause
        self.limit, self.allowed, self.amount = limit, allowed, amount


class FileError(TwoGraphError):
    """A file is missing, unwritable, broken or ambiguous."""


class CrossCheckError(TwoGraphError):
    """``verify=True`` could not confirm a result against Stim or Qiskit."""


class TwoGraphWarning(UserWarning):
    """Part of the input was left out, or may not mean what its author intended."""
