"""Which classical values of one circuit are compared with which of the other.

There are two questions. ``match_outcomes`` serves the comparison of maps, which looks at the outcome of every
measurement, even one that is later overwritten. ``match_bits`` serves ``records_only``, which looks at what the
classical bits hold at the end.

OpenQASM can also *compute* a bit from others, as Stim's export does for its detectors. Such a bit is compared if both
circuits have it. If only one has, it adds nothing to the bits that it was computed from, and the verdict names it.
"""

from __future__ import annotations

from dataclasses import dataclass, field

from tg_quantum._support._notices import Notice, NoticeKind, warn
from tg_quantum.errors import TwoGraphError
from tg_quantum.verify._straight import MOST_OUTCOMES_IN_A_PARITY, ZERO, Parity, StraightCircuit

_MOST_LISTED = 12
"""A message cuts a longer list of bits or outcomes short."""

_NO_PARITY = f"computed by something other than a parity of at most {MOST_OUTCOMES_IN_A_PARITY} outcomes"


class Unmatched(Exception):
    """The circuits differ already in what they record. The argument says how."""


@dataclass
class Matching:
    """Entry k of ``first`` is compared with entry k of ``second``."""

    first: list[Parity] = field(default_factory=list)
    second: list[Parity] = field(default_factory=list)
    bits: list[int | None] = field(default_factory=list)
    """The classical bit by which a message names each entry. If None, it is named as an outcome of the first."""
    remarks: list[str] = field(default_factory=list)
    """Sentences for the verdict, on what was left out or could have been matched otherwise."""

    def add(self, first: Parity, second: Parity, bit: int | None) -> None:
        self.first.append(first)
        self.second.append(second)
        self.bits.append(bit)

    def name_of(self, entry: int) -> str:
        """One entry as a message names it, such as "bit 3"."""
        bit = self.bits[entry]
        return f"outcome {self.first[entry].outcomes[0]}" if bit is None else f"bit {bit}"

    def in_words(self, entries: list[int]) -> str:
        """Some entries as a message names them, such as "the bits [0, 3]"."""
        outcomes: list[int] = []
        bits = []
        for entry in entries:
            bit = self.bits[entry]
            if bit is None:
                outcomes += self.first[entry].outcomes
            else:
                bits.append(bit)
        parts = []
        if outcomes:
            parts.append(f"the outcomes {_as_list(outcomes)}")
        if bits:
            parts.append(f"the bits {_as_list(bits)}")
        return " and ".join(parts)


def match_outcomes(first: StraightCircuit, second: StraightCircuit) -> Matching:
    """Match all outcomes: by their classical bits if both circuits number those, and otherwise in their order."""
    if first.num_outcomes != second.num_outcomes:
        raise Unmatched(f"they make {first.num_outcomes} and {second.num_outcomes} measurements")

    if first.has_numbered_bits and second.has_numbered_bits:
        matching = _match_outcomes_by_bit(first, second)
        _match_computed_bits(first, second, matching)
        return matching

    matching = Matching(first.stored_outcomes, second.stored_outcomes, bits=[None] * first.num_outcomes)
    for side, circuit in (("first", first), ("second", second)):
        if _is_measured_out_of_order(circuit):
            matching.remarks.append(
                f"Outcomes were matched in the order of the measurements, which in the {side} circuit is not that of "
                "its classical bits."
            )
        _remark_on_bits_left_out(matching, side, _computed_bits(circuit))
    return matching


def _match_outcomes_by_bit(first: StraightCircuit, second: StraightCircuit) -> Matching:
    """Outcomes that go into the same bit are matched in their order, and so are those that go into none."""
    second_groups = _outcomes_by_bit(second)
    matching = Matching()
    for bit, first_group in _outcomes_by_bit(first).items():
        second_group = second_groups.get(bit, [])
        if len(first_group) != len(second_group):
            target = "no bit" if bit is None else f"bit {bit}"
            counts = f"{len(first_group)} of the first's measurements and {len(second_group)} of the second's"
            raise Unmatched(f"they set other bits, since {counts} go into {target}")
        # In a message, a bit that is set twice would not tell its outcomes apart.
        bit_to_name = bit if len(first_group) == 1 else None
        for a, b in zip(first_group, second_group, strict=True):
            matching.add(a, b, bit_to_name)
    return matching


def _match_computed_bits(first: StraightCircuit, second: StraightCircuit, matching: Matching) -> None:
    """Add the bits that either circuit computes, as far as both have them and they are parities."""
    first_bits = first.final_bits()
    second_bits = second.final_bits()
    num_common = min(len(first_bits), len(second_bits))
    only_in_one = []
    not_parities = []
    for bit in sorted({*_computed_bits(first), *_computed_bits(second)}):
        if bit >= num_common:
            only_in_one.append(bit)
            continue
        a, b = first_bits[bit], second_bits[bit]
        if a is None or b is None:
            not_parities.append(bit)
        else:
            matching.add(a, b, bit)

    if not_parities:
        left_out = f"bits {_as_list(not_parities)} were not compared, since they are {_NO_PARITY}"
        matching.remarks.append(f"The {left_out}.")
        warn(Notice(NoticeKind.IGNORED, f"the classical {left_out}"))
    longer_side = "first" if len(first_bits) > len(second_bits) else "second"
    _remark_on_bits_left_out(matching, longer_side, only_in_one)


def match_bits(first: StraightCircuit, second: StraightCircuit) -> Matching:
    """Match the final classical bits by their numbers. A bit that nothing sets is 0.

    Raises ``TwoGraphError`` if there is nothing to compare, or if a bit cannot be compared.
    """
    if first.num_outcomes == 0 and second.num_outcomes == 0:
        raise TwoGraphError(
            "neither circuit measures anything, so there are no records to compare; "
            "leave out records_only (--records-only) to compare them as operators"
        )
    first_bits = first.final_bits()
    second_bits = second.final_bits()
    first_numbers = _bits_to_match(first, other=second)
    second_numbers = _bits_to_match(second, other=first)
    num_common = min(len(first_numbers), len(second_numbers))

    matching = Matching()
    for first_number, second_number in zip(first_numbers[:num_common], second_numbers[:num_common], strict=True):
        a, b = first_bits[first_number], second_bits[second_number]
        if a is None or b is None:
            raise TwoGraphError(f"classical bit {first_number} cannot be compared, since it is {_NO_PARITY}")
        matching.add(a, b, first_number)

    _account_for_other_bits(matching, "first", first, first_numbers[:num_common])
    _account_for_other_bits(matching, "second", second, second_numbers[:num_common])
    return matching


def _bits_to_match(circuit: StraightCircuit, other: StraightCircuit) -> list[int]:
    """All of a circuit's bits. But against Stim's record, only the measured ones if there are just as many of those."""
    if circuit.has_numbered_bits and not other.has_numbered_bits:
        measured = sorted({bit for bit in circuit.bit_of_outcome if bit is not None})
        if len(measured) == other.num_outcomes:
            return measured
    return list(range(len(circuit.final_bits())))


def _account_for_other_bits(matching: Matching, side: str, circuit: StraightCircuit, matched: list[int]) -> None:
    """A bit that was not matched must tell nothing new: it is 0, or is computed from bits that were matched."""
    bits = circuit.final_bits()
    unmatched = [bit for bit in sorted(set(range(len(bits))) - set(matched)) if bits[bit] != ZERO]
    if not unmatched:
        return

    # If the matched bits show every outcome, then any other bit is a function of them.
    outcomes_seen: set[int] = set()
    for bit in matched:
        value = bits[bit]
        if value is not None and len(value.outcomes) == 1:
            outcomes_seen.update(value.outcomes)
    if len(outcomes_seen) < circuit.num_outcomes:
        raise Unmatched(f"only the {side} sets the bits {_as_list(unmatched)}")
    _remark_on_bits_left_out(matching, side, unmatched)


def _outcomes_by_bit(circuit: StraightCircuit) -> dict[int | None, list[Parity]]:
    """For each classical bit, the outcomes that it takes, in their order."""
    groups: dict[int | None, list[Parity]] = {}
    for bit, outcome in zip(circuit.bit_of_outcome, circuit.stored_outcomes, strict=True):
        groups.setdefault(bit, []).append(outcome)
    return groups


def _computed_bits(circuit: StraightCircuit) -> list[int]:
    """The bits that end as anything but the last outcome that they took, or 0 if they took none."""
    if not circuit.has_numbered_bits:
        return []
    last_taken = dict(zip(circuit.bit_of_outcome, circuit.stored_outcomes, strict=True))
    return [bit for bit, value in enumerate(circuit.final_bits()) if value != last_taken.get(bit, ZERO)]


def _is_measured_out_of_order(circuit: StraightCircuit) -> bool:
    bits = [bit for bit in circuit.bit_of_outcome if bit is not None]
    takes_each_bit_once = len(set(bits)) == len(bits)
    return takes_each_bit_once and bits != sorted(bits)


def _remark_on_bits_left_out(matching: Matching, side: str, computed_bits: list[int]) -> None:
    if computed_bits:
        matching.remarks.append(
            f"Only the {side} circuit has the bits {_as_list(computed_bits)}. It computes them rather than measuring "
            "them, and they were not compared."
        )


def _as_list(numbers: list[int]) -> str:
    """Such as "[0, 3]". A long list is cut short."""
    shown = ", ".join(map(str, sorted(numbers)[:_MOST_LISTED]))
    if len(numbers) > _MOST_LISTED:
        shown += f", … ({len(numbers):,} in all)"
    return f"[{shown}]"
