"""Every transform in {I,H,N}ⁿ, with the state that it gives."""

from __future__ import annotations

from collections.abc import Iterator

from tg_quantum.core._state import StateLike, TwoGraphState, as_state
from tg_quantum.metrics.engines._gray import GrayWalk


def gray_walk(state: StateLike) -> Iterator[tuple[str, TwoGraphState]]:
    """Visit all 3ⁿ transforms of a state that apply I, H or N = H·S to each qubit.

    The order is a Gray code: successive transforms differ on one qubit, so each step costs one gate and one copy. Use
    it to compute a quantity of your own over the transforms of a small state. To count them by their number of
    nonzero amplitudes, ``spectrum`` is far quicker.

    Parameters
    ----------
    state
        A pure state, or a NetworkX graph for its graph state. It is not changed.

    Returns
    -------
    iterator of (str, TwoGraphState)
        Each transform, and a new state that is the given one after it. A transform has one of I, H and N for each
        qubit, with qubit 0 on the left. The first is H on every qubit.

    Raises
    ------
    TwoGraphError
        If the state is a ``MixedState``.

    Examples
    --------
    >>> for transform, transformed in tg.gray_walk(tg.TwoGraphState(1)):
    ...     print(transform, transformed.probability("0"))
    H 1/2
    I 1
    N 1/2
    """
    # This function is no generator itself, so that it checks and copies the state when it is called.
    return _visits(GrayWalk(as_state(state).copy()))


def _visits(walk: GrayWalk) -> Iterator[tuple[str, TwoGraphState]]:
    has_more = True
    while has_more:
        yield walk.transform(), walk.state.copy()
        has_more = walk.advance(1)
