"""Whether every shot keeps the parities that its circuit fixes."""

from __future__ import annotations

import numpy as np

from tg_quantum._support._display import listed
from tg_quantum.gf2._eliminate import product
from tg_quantum.gf2._packing import Bits, pack, transposed, unpack
from tg_quantum.verify._report import Check
from tg_quantum.verify.shots._space import ShotSpace

_NAME = "possible shots"


def check_possible(shots: Bits, space: ShotSpace, *, are_counts: bool) -> Check:
    """Check that each shot lies in the space.

    A failure names the first impossible shot, and the shortest of the space's parities that it breaks. Shots that came
    as counts have no order, so the shot is then named by its bits, as Qiskit prints them.
    """
    breaks = _broken_parities(shots, space)
    impossible = np.flatnonzero(breaks.any(axis=1))
    if len(impossible) == 0:
        return Check(_NAME, "passed", f"{len(shots):,} shots keep all {len(space.parities):,} parities")

    first = impossible[0]
    broken = unpack(space.parities[breaks[first]], space.num_bits)
    shortest = broken[broken.sum(axis=1).argmin()]
    bits = listed(np.flatnonzero(shortest).tolist())
    right_value = int(space.origin[shortest].sum()) % 2

    as_qiskit_prints_it = "".join(str(int(bit)) for bit in reversed(shots[first]))
    shot = f"the shot {as_qiskit_prints_it}" if are_counts else f"shot {first}"
    why = (
        f"{shot} is impossible: the parity of the bits {bits} must be {right_value}; "
        f"{len(impossible):,} of {len(shots):,} fail"
    )
    return Check(_NAME, "failed", why)


def _broken_parities(shots: Bits, space: ShotSpace) -> Bits:
    """Entry [s, p] says whether shot s breaks parity p."""
    num_parities = len(space.parities)
    if num_parities == 0:
        return np.zeros((len(shots), 0), np.bool_)
    return unpack(product(pack(shots ^ space.origin), transposed(space.parities, space.num_bits)), num_parities)
