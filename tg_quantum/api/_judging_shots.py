"""From shots that have been read to a report: choosing the order of their bits, and explaining a failure."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import replace
from functools import partial
from typing import NamedTuple

from tg_quantum._support._notices import Notice, NoticeKind, warn
from tg_quantum.core._arguments import shorten
from tg_quantum.errors import FileError, TwoGraphError
from tg_quantum.files.shots._choices import BitOrder
from tg_quantum.files.shots._reading import Reading
from tg_quantum.files.shots._record import MEASUREMENTS_ARE_NEEDED, Record
from tg_quantum.gf2._packing import Bits
from tg_quantum.verify._report import Check, CrossCheckReport
from tg_quantum.verify.shots._free_bits import check_free_bits
from tg_quantum.verify.shots._packed import PackedShots
from tg_quantum.verify.shots._possible import check_possible, impossible_rows
from tg_quantum.verify.shots._space import ShotSpace

_OTHER: Mapping[BitOrder, BitOrder] = {"stim": "qiskit", "qiskit": "stim"}
_SIDE: Mapping[BitOrder, str] = {"stim": "left", "qiskit": "right"}

_FAR_FEWER = 4
"""The other order is worth a mention if it divides the number of impossible shots by this, as with noisy shots."""


class _Attempt(NamedTuple):
    """The shots as they are if they were written in one order."""

    order: BitOrder
    shots: PackedShots
    is_impossible: Bits

    @property
    def num_impossible(self) -> int:
        return self.shots.num_shots_among(self.is_impossible)


def report_on_shots(
    reading: Reading, record: Record, space: ShotSpace, bit_order: BitOrder | None, false_alarm: float
) -> CrossCheckReport:
    """Make both checks. Right shots fail them with probability at most ``false_alarm``."""
    chosen, other = _in_both_orders(reading, space, bit_order)
    _require_no_hidden_failure(reading, space, chosen)
    possible = check_possible(chosen.shots, space, chosen.is_impossible, partial(_name_of_row, reading))
    free = check_free_bits(chosen.shots, space, false_alarm)
    if space.num_parities == 0 and free.status == "skipped":  # Then no shots at all could have failed.
        possible = replace(possible, status="skipped")

    if possible.status == "failed":
        possible = _with_remarks(possible, _likely_causes(reading, record, chosen, other))
    elif free.status == "failed":
        free = _with_remarks(free, _likely_causes(reading, record, chosen, other))
    else:
        possible = _with_remarks(possible, _limits_of_a_pass(reading, record))
    return CrossCheckReport((possible, free))


def _require_no_hidden_failure(reading: Reading, space: ShotSpace, chosen: _Attempt) -> None:
    """Warn of a header that may be a shot. Raises ``FileError`` if it would be the only impossible one."""
    header = reading.doubtful_header
    if header is None:
        return
    as_a_shot = _attempt(replace(reading, rows=header.row, counts=None), chosen.order, space)
    assert as_a_shot is not None, "text is never packed"
    shown = header.line.text.strip()
    if as_a_shot.num_impossible and not chosen.num_impossible:
        raise FileError(
            f'{header.file_name}, line {header.line.number}: "{shown}" is either the header that pandas writes, or the '
            "only impossible shot; if it is a header, delete it, or save with to_csv(index=False, header=False)"
        )
    text = f'the first line, "{shown}", was read as a header but may be a shot; call the columns M0, M1'
    warn(Notice(NoticeKind.AMBIGUOUS, f"{header.file_name}: {text}"))


def _limits_of_a_pass(reading: Reading, record: Record) -> list[str]:
    """What shots that did not fail leave open."""
    remarks = []
    if selection := record.remark_on_selection(reading.bits):
        remarks.append(selection)
    elif num_unchecked := len(set(record.bits).difference(reading.bits)):
        remarks.append(f"the shots leave out {num_unchecked} of the circuit's classical bits")
    if _could_be_detection_events(reading, record):
        remarks.append("every bit is 0, so detection events would look the same; check that these are measurements")
    return remarks


def _could_be_detection_events(reading: Reading, record: Record) -> bool:
    """Without noise they are all 0, so only their length can tell them from measurements that are all 0."""
    lengths = record.lengths_of_detection_events
    if not lengths or reading.has_named_bits or reading.rows.any():
        return False
    return not reading.shows_length or len(reading.bits) in lengths


def _in_both_orders(reading: Reading, space: ShotSpace, bit_order: BitOrder | None) -> tuple[_Attempt, _Attempt | None]:
    """The shots in the order in which they are to be checked; and in the other order, if some are then impossible.

    The user's order wins over that of the form in which the shots came. It warns if the order is a guess.
    """
    if reading.has_named_bits and bit_order is not None:
        warn(Notice(NoticeKind.IGNORED, f"{_option(bit_order)} has no effect, since the columns are read by name"))
        bit_order = None
    order = bit_order or reading.order
    chosen = _attempt(reading, order, space)
    if chosen is None:
        raise TwoGraphError(f"the bytes are not packed as for bit_order={order!r}; give {_option(_OTHER[order])}")
    other = _attempt(reading, _OTHER[order], space) if chosen.num_impossible else None

    if bit_order is None:
        if reading.may_have_other_order and other is not None and other.num_impossible == 0:
            chosen, other = other, None
            _warn_of_order(chosen.order, "they do not fit the other way round")
        elif reading.doubt_of_order is not None:
            _warn_of_order(chosen.order, reading.doubt_of_order)
    return chosen, other


def _attempt(reading: Reading, order: BitOrder, space: ShotSpace) -> _Attempt | None:
    """None if the shots came packed, and cannot have been packed in this order."""
    rows = reading.rows_in(order)
    if rows is None:
        return None
    shots = PackedShots(rows, len(reading.bits), reading.counts)
    return _Attempt(order, shots, impossible_rows(shots, space))


def _option(order: BitOrder) -> str:
    return f"bit_order={order!r} (--bit-order {order})"


def _warn_of_order(order: BitOrder, reason: str) -> None:
    text = (
        f"the shots were read with bit 0 on the {_SIDE[order]}, as a guess: {reason}; to confirm, give {_option(order)}"
    )
    warn(Notice(NoticeKind.AMBIGUOUS, text))


def _name_of_row(reading: Reading, row: int) -> str:
    """Shots with counts have no order, so one of them is named by its digits, as they were written."""
    if reading.counts is None:
        return f"shot {row}"
    digits = reading.unpacked(slice(row, row + 1))[0]
    return f"the shot {shorten(''.join(map(str, digits)))}"


def _likely_causes(reading: Reading, record: Record, chosen: _Attempt, other: _Attempt | None) -> list[str]:
    """Where to look in the file, and any signs that the shots are right but were misread."""
    remarks = []
    if reading.lines is not None and chosen.num_impossible:
        remarks.append(f"that shot is on line {reading.lines[chosen.is_impossible.argmax()]}")
    if other is not None and _FAR_FEWER * other.num_impossible <= chosen.num_impossible:
        remarks.append(_remark_on_other_order(reading, other))
    if reading.remark is not None:
        remarks.append(reading.remark)
    if selection := record.remark_on_selection(reading.bits):
        remarks.append(selection)
    if record.lengths_of_detection_events and not reading.rows.any():
        remarks.append(f"every bit is 0, as in detection events without noise, {MEASUREMENTS_ARE_NEEDED}")
    return remarks


def _remark_on_other_order(reading: Reading, other: _Attempt) -> str:
    how_many = f"all but {other.num_impossible:,}" if other.num_impossible else "all"
    if reading.has_named_bits:
        return f"{how_many} of the shots fit in the other bit order, so check the names of the columns"
    return f"{how_many} of the shots fit with bit 0 on the {_SIDE[other.order]}, so try {_option(other.order)}"


def _with_remarks(check: Check, remarks: list[str]) -> Check:
    return replace(check, why="; ".join([check.why, *remarks]))
