"""Whether every shot keeps the parities that its circuit fixes.

The free bits of a shot determine what all its other bits must be, by one product of binary matrices. Each bit that
differs from that breaks a parity. For N shots of m bits, of which k are free, this takes about N·k·m/1000 steps.
"""

from __future__ import annotations

from collections.abc import Callable

import numpy as np

from tg_quantum.gf2._eliminate import product
from tg_quantum.gf2._packing import Bits, Words, pack, unpack
from tg_quantum.verify._report import Check
from tg_quantum.verify.shots._packed import PackedShots
from tg_quantum.verify.shots._space import ShotSpace
from tg_quantum.verify.shots._wording import counted

_NAME = "possible shots"


def impossible_rows(shots: PackedShots, space: ShotSpace) -> Bits:
    """For each row, whether it lies outside the space."""
    return np.concatenate([_wrong_columns(part.bits, space).any(axis=1) for part in shots.slices()])


def check_possible(shots: PackedShots, space: ShotSpace, is_impossible: Bits, name_of: Callable[[int], str]) -> Check:
    """The verdict on ``impossible_rows``. ``name_of`` gives the words for a row.

    A failure names the first impossible shot, and the shortest of the space's parities that it breaks.
    """
    if not is_impossible.any():
        return Check(_NAME, "passed", _what_was_kept(shots.num_shots, space.num_parities))

    first = int(is_impossible.argmax())
    columns = _shortest_broken_parity(shots.row(first), space)
    right_value = int(space.origin[columns].sum()) % 2
    num_impossible = shots.num_shots_among(is_impossible)
    why = (
        f"{name_of(first)} is impossible: {space.parity_in_words(columns)} must be {right_value}; "
        f"{num_impossible:,} of {shots.num_shots:,} {'fails' if num_impossible == 1 else 'fail'}"
    )
    return Check(_NAME, "failed", why)


def _what_was_kept(num_shots: int, num_parities: int) -> str:
    if num_parities == 0:
        return "the circuit fixes no parity, so any shot is possible"
    keep = "keeps" if num_shots == 1 else "keep"
    parities = "the 1 fixed parity" if num_parities == 1 else f"all {num_parities:,} parities"
    return f"{counted(num_shots, 'shot')} {keep} {parities}"


def _wrong_columns(shots: Bits, space: ShotSpace) -> Words:
    """Packed rows, with a 1 wherever a shot differs from the possible shot that has the same free bits."""
    differences = shots ^ space.origin
    if len(space.free_columns) == 0:
        return pack(differences)
    return pack(differences) ^ product(pack(differences.take(space.free_columns, axis=1)), space.directions)


def _shortest_broken_parity(shot: Bits, space: ShotSpace) -> list[int]:
    """Its columns: one that is wrong, and the free ones on which that depends."""
    num_columns = len(space.bits)
    wrong = np.flatnonzero(unpack(_wrong_columns(shot[np.newaxis], space)[0], num_columns))
    depends_on = unpack(space.directions, num_columns)[:, wrong]
    shortest = depends_on.sum(axis=0).argmin()
    return [int(wrong[shortest]), *space.free_columns[depends_on[:, shortest]].tolist()]
