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
    """An input was refused. The call that raised this changed no state and no file.

    It is the base of all the library's other errors, and is itself a ``ValueError``. An argument of the wrong type
    raises the built-in ``TypeError`` instead.

    Examples
    --------
    >>> tg.TwoGraphState(2).apply("H", 5)
    Traceback (most recent call last):
    tg_quantum.errors.TwoGraphError: qubit 5 is out of range for a state of 2 qubits; use 0 to 1
    """


class NotCliffordError(TwoGraphError):
    """A gate is not Clifford, alone or together with its neighbours.

    A Clifford gate is one that maps each product of Paulis to another. Only those keep a state a stabilizer state.

    Examples
    --------
    >>> tg.TwoGraphState(1).apply("T", 0)  # doctest: +ELLIPSIS
    Traceback (most recent call last):
    tg_quantum.errors.NotCliffordError: 'T' is not a one- or two-qubit Clifford gate; ...
    """


class NotStabilizerError(TwoGraphError):
    """A vector or a list of Pauli strings does not describe one stabilizer state.

    Pauli strings fail to if two of them anticommute, if some of them multiply to -I, or if there are too few for a
    pure state. The message names the strings at fault.

    Examples
    --------
    >>> tg.from_stim(["XI", "ZI"])  # doctest: +ELLIPSIS
    Traceback (most recent call last):
    tg_quantum.errors.NotStabilizerError: the stabilizers +XI (index 0) and +ZI (index 1) anticommute, ...
    """


class ImpossibleOutcomeError(TwoGraphError):
    """A measurement was forced to an outcome of probability zero.

    Examples
    --------
    >>> tg.TwoGraphState(1).measure(0, force=1)  # doctest: +ELLIPSIS
    Traceback (most recent call last):
    tg_quantum.errors.ImpossibleOutcomeError: measuring qubit 0 in the Z basis is certain to give 0, ...
    """


class LimitError(TwoGraphError):
    """The request is past a limit on size, memory or time. The message says how to raise it.

    ``limits`` lists the limits and changes them. An attribute is None where it does not apply, as when no limit would
    bring the work within reach.

    Attributes
    ----------
    cause
        The message without the advice on raising the limit.
    limit
        The name of the limit, as ``limits`` takes it.
    allowed
        The value that the limit had.
    amount
        What the request needed, in the same unit.

    Examples
    --------
    >>> try:
    ...     tg.TwoGraphState(1_000_000)
    ... except tg.LimitError as error:
    ...     print(error.limit, error.allowed, error.amount)
    qubits 100000 1000000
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
        self.limit = limit
        self.allowed = allowed
        self.amount = amount


class FileError(TwoGraphError):
    """A file is missing, unwritable, broken or ambiguous.

    The message names the file, and the line at fault if there is one.

    Examples
    --------
    >>> try:
    ...     tg.load("missing.stim")
    ... except tg.FileError as error:
    ...     print("missing.stim" in str(error))
    True
    """


class CrossCheckError(TwoGraphError):
    """A result could not be confirmed against Stim or Qiskit, as ``verify=True`` asked.

    The message holds the report of the check. ``cross_check`` returns such a report without raising.

    Examples
    --------
    >>> try:
    ...     state = tg.from_stim(stim.Circuit("H 0"), verify=True)
    ... except tg.CrossCheckError as error:
    ...     print(error)
    ... else:
    ...     print("confirmed")
    confirmed
    """


class TwoGraphWarning(UserWarning):
    """Part of the input was left out, or may not mean what its author intended.

    The call still returns its result. ``warnings.simplefilter("error", tg.TwoGraphWarning)`` makes it raise instead.

    Examples
    --------
    >>> import warnings
    >>> with warnings.catch_warnings(record=True) as caught:
    ...     warnings.simplefilter("always", tg.TwoGraphWarning)
    ...     state = tg.from_networkx(nx.Graph([(0, 1, {"weight": 2.5})]))
    >>> print(caught[0].message)
    edge weights are ignored: every edge is one CZ gate
    """
