"""Every transform in {I,H,N}ⁿ, with the state that it gives."""

from __future__ import annotations

from collections.abc import Iterator

from tg_quantum.core._state import StateLike, TwoGraphState, array_of, as_state
from tg_quantum.metrics.engines._gray import LETTERS, start_walk, walk


def gray_walk(state: StateLike) -> Iterator[tuple[str, TwoGraphState]]:
    """Each of the 3ⁿ transforms, as a string over I, H and N, with a copy of the transformed state.

    Successive transforms differ on one qubit.

    >>> [(transform, len(moved.left)) for transform, moved in tg.gray_walk(tg.TwoGraphState(1))]
    [('H', 0), ('I', 1), ('N', 0)]
    """
    state = as_state(state)
    walker = state.copy()
    digits, directions, counts = start_walk(walker)

    def steps() -> Iterator[tuple[str, TwoGraphState]]:
        going = 1
        while going:
            yield "".join(LETTERS[digit] for digit in digits), walker.copy()
            going = walk(array_of(walker), digits, directions, counts, 1)

    return steps()
