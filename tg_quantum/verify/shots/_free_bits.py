"""Whether shots look uniform on their space. Four tests share the rate of false alarms.

The *free bits* of a shot are those that determine all its others.

1. Any parity of the free bits is a fair coin. The most biased of those tried is compared with the exact binomial tail,
   and the rate is divided among them. With few free bits all parities are tried; otherwise single bits and pairs.
2. The shots should span the space, as far as their number allows. This sees a fixed parity of any length.
3. The shots should repeat no more than chance makes them. This sees shots that were copied, and a short period.
4. No two free bits should be *tied*: always equal, or always opposite. This is for bits that are too many for the
   first test to try every pair, since the second misses a tie if they also outnumber the shots.

None looks at the order of the shots, since people sort them, or hold only their counts. The time is linear in the
number of rows, but for sorting.
"""

from __future__ import annotations

import math
from collections import defaultdict
from typing import NamedTuple

import numpy as np

from tg_quantum.gf2._eliminate import row_reduce
from tg_quantum.gf2._packing import Ints, bits_of, pack, width_for, zeros
from tg_quantum.verify._report import Check
from tg_quantum.verify.shots._packed import PackedShots
from tg_quantum.verify.shots._space import ShotSpace
from tg_quantum.verify.shots._tails import (
    Rates,
    are_too_few_distinct,
    is_a_tie_too_rare,
    is_rank_too_low,
    is_too_biased,
    least_share_that_passes,
    shots_to_see_a_stuck_bit,
)
from tg_quantum.verify.shots._wording import counted

_NAME = "free bits"

_MOST_FOR_EVERY_PARITY = 16
"""Up to this many free bits, every parity is tried. Each bit more doubles their number."""

_MOST_PAIRED = 256
"""Otherwise all pairs are tried among this many free bits, evenly spread. The time grows with its square."""


class _WorstParity(NamedTuple):
    """Of the parities that were tried, the one that is furthest from a fair coin."""

    columns: list[int]
    num_ones: int
    """The number of shots in which it is 1."""
    num_tried: int


def check_free_bits(shots: PackedShots, space: ShotSpace, false_alarm: float) -> Check:
    """Make the four tests. Uniform shots fail them with probability at most ``false_alarm``."""
    num_shots = shots.num_shots
    num_free = len(space.free_columns)
    if num_free == 0:
        return Check(_NAME, "skipped", "the circuit has only one possible shot")

    if num_free <= _MOST_FOR_EVERY_PARITY:
        worst = _worst_of_all_parities(shots, space.free_columns)
    else:
        worst = _worst_of_bits_and_pairs(shots, space)
    rates = Rates.sharing(false_alarm, worst.num_tried)
    if is_too_biased(worst.num_ones, num_shots, rates):
        return _not_a_fair_coin(space.parity_in_words(worst.columns), worst.num_ones, num_shots)

    found_rank = _rank_of_differences(shots, space.free_columns)
    if is_rank_too_low(found_rank, num_shots, num_free, rates):
        return Check(_NAME, "failed", f"{num_shots:,} shots span only {found_rank} of the {num_free} free bits")

    num_distinct = _num_distinct(shots, space.free_columns)
    if are_too_few_distinct(num_distinct, num_shots, num_free, rates):
        values = counted(num_distinct, "different value")
        why = f"{num_shots:,} shots have only {values}, too few for {counted(num_free, 'free bit')}"
        return Check(_NAME, "failed", f"{why}; some may be copies of others")

    if _are_ties_sought(num_shots, num_free, rates) and (pair := _tied_pair(shots, space.free_columns)):
        are_opposite = shots.row(0)[pair].sum() == 1
        return _not_a_fair_coin(space.parity_in_words(pair), num_shots if are_opposite else 0, num_shots)

    if _would_equal_shots_pass(num_shots, num_free, rates):
        return Check(_NAME, "skipped", _why_skipped(num_shots, num_distinct, rates))
    return Check(_NAME, "passed", _why_passed(num_shots, num_free, false_alarm, rates))


def _not_a_fair_coin(parity: str, num_ones: int, num_shots: int) -> Check:
    return Check(_NAME, "failed", f"{parity} should be a fair coin, but is 1 in {num_ones:,} of {num_shots:,} shots")


def _are_ties_sought(num_shots: int, num_free: int, rates: Rates) -> bool:
    return num_free > _MOST_PAIRED and is_a_tie_too_rare(num_shots, num_free, rates)


def _would_equal_shots_pass(num_shots: int, num_free: int, rates: Rates) -> bool:
    """Whether even shots that were all the same would pass, in which case passing means nothing."""
    return not (
        is_too_biased(0, num_shots, rates)
        or is_rank_too_low(0, num_shots, num_free, rates)
        or are_too_few_distinct(1, num_shots, num_free, rates)
    )


def _why_skipped(num_shots: int, num_distinct: int, rates: Rates) -> str:
    why = "1 shot is too few to tell" if num_shots == 1 else f"{num_shots:,} shots are too few to tell"
    if num_shots > num_distinct == 1:
        why += ", even though they are all the same"
    return f"{why}; a stuck bit would show in {shots_to_see_a_stuck_bit(rates)}"


def _why_passed(num_shots: int, num_free: int, false_alarm: float, rates: Rates) -> str:
    """What looked free, and how large a fault could have gone unseen."""
    look = "looks" if num_free == 1 else "look"
    why = f"{counted(num_free, 'bit')} {look} free in {num_shots:,} shots, at a false-alarm rate of {false_alarm:g}"
    if not is_too_biased(0, num_shots, rates):
        return f"{why}; but a stuck bit would show only in {shots_to_see_a_stuck_bit(rates)}"
    least_share = least_share_that_passes(num_shots, rates)
    percent_from_half = 100 * (0.5 - least_share)
    margin = float(f"{percent_from_half:.2g}")  # Two digits are shown, however small it is.
    tried = "every parity" if num_free <= _MOST_FOR_EVERY_PARITY else "each bit and each pair"
    if num_free > _MOST_PAIRED:
        tried += f" among {_MOST_PAIRED} of them"
    why += f"; {tried} is 1 in 50% ± {margin:g}% of them"
    if _are_ties_sought(num_shots, num_free, rates):
        why += "; no two bits are always equal or always opposite"
    return why


def _tied_pair(shots: PackedShots, free_columns: Ints) -> list[int] | None:
    """Two columns that are always equal or always opposite, if there are any.

    Such columns differ from the first shot in just the same shots. So each slice splits the columns into groups that
    have been alike so far, and a column that is alone in its group is dropped. Right shots soon leave none.
    """
    first = shots.row(0)
    groups = [free_columns.tolist()]
    for part in shots.slices():
        differences = np.packbits(part.bits ^ first, axis=0)
        alike: defaultdict[tuple[int, bytes], list[int]] = defaultdict(list)
        for number, group in enumerate(groups):
            for column in group:
                alike[number, differences[:, column].tobytes()].append(column)
        groups = [group for group in alike.values() if len(group) > 1]
        if not groups:
            return None
    pair: list[int] = groups[0][:2]
    return pair


def _rank_of_differences(shots: PackedShots, free_columns: Ints) -> int:
    """The rank of the differences from the first shot. Right shots reach the full rank in the first slice."""
    num_free = len(free_columns)
    first = shots.row(0)[free_columns]
    basis = zeros(0, width_for(num_free))
    for part in shots.slices():
        differences = pack(part.bits.take(free_columns, axis=1) ^ first)
        basis, _ = row_reduce(np.concatenate([basis, differences]), num_free)
        if len(basis) == num_free:
            break
    return len(basis)


def _num_distinct(shots: PackedShots, free_columns: Ints) -> int:
    """How many different values the free bits take."""
    num_bytes = math.ceil(len(free_columns) / 8)
    rows = np.empty((len(shots.rows), num_bytes), np.uint8)
    start = 0
    for part in shots.slices():
        rows[start : start + len(part.bits)] = np.packbits(part.bits.take(free_columns, axis=1), axis=1)
        start += len(part.bits)
    values = rows.view(f"S{num_bytes}").ravel()  # As strings of bytes, the rows can be sorted where they are.
    values.sort()
    return 1 + int(np.count_nonzero(values[1:] != values[:-1]))


def _worst_of_all_parities(shots: PackedShots, free_columns: Ints) -> _WorstParity:
    """A parity's *bias* is the number of shots in which it is 0, less the number in which it is 1.

    The Walsh-Hadamard transform of the histogram of the shots has every bias, at the index whose bits name the parity.
    """
    num_free = len(free_columns)
    biases = np.zeros(2**num_free, np.int64)
    for part in shots.slices():
        as_integers = part.bits.take(free_columns, axis=1) @ (2 ** np.arange(num_free))
        np.add.at(biases, as_integers, part.counts)
    for bit in range(num_free):
        # One step of the transform: the middle axis is this bit of the index.
        halves = biases.reshape(-1, 2, 2**bit)
        with_zero, with_one = halves[:, 0], halves[:, 1]
        biases = np.stack([with_zero + with_one, with_zero - with_one], axis=1).ravel()

    worst = 1 + int(np.abs(biases[1:]).argmax())  # Index 0 is the parity of no bits.
    columns = [int(free_columns[place]) for place in bits_of(worst)]
    return _WorstParity(columns, num_ones=(shots.num_shots - int(biases[worst])) // 2, num_tried=len(biases) - 1)


def _worst_of_bits_and_pairs(shots: PackedShots, space: ShotSpace) -> _WorstParity:
    """Try each bit that is not constant, and the pairs among some of the free ones."""
    singles = space.random_columns
    num_free = len(space.free_columns)
    evenly_spread = np.linspace(0, num_free - 1, min(num_free, _MOST_PAIRED)).astype(int)
    paired = space.free_columns[evenly_spread]

    # Floats are multiplied far more quickly than integers, and hold these sums exactly.
    ones_of_singles = np.zeros(len(singles))
    products = np.zeros((len(paired), len(paired)))
    for part in shots.slices():
        counts = part.counts.astype(float)
        ones_of_singles += counts @ part.bits.take(singles, axis=1).astype(float)
        # With each bit as ±1, the bias of a pair is the dot product of two columns.
        signs = np.where(part.bits.take(paired, axis=1), -1.0, 1.0)
        products += (signs.T * counts) @ signs
    firsts, seconds = np.triu_indices(len(paired), 1)

    biases = np.concatenate([shots.num_shots - 2 * ones_of_singles, products[firsts, seconds]])
    worst = int(np.abs(biases).argmax())
    if worst < len(singles):
        columns = [int(singles[worst])]
    else:
        pair = worst - len(singles)
        columns = [int(paired[firsts[pair]]), int(paired[seconds[pair]])]
    return _WorstParity(columns, num_ones=(shots.num_shots - int(biases[worst])) // 2, num_tried=len(biases))
