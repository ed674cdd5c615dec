"""Which qubit each letter of a Pauli string acts on.

In a dense string that goes by the letter's place, counted from the left or the right, or by a header above it. A sparse
string numbers its qubits, from 0 or from 1.
"""

from __future__ import annotations

import re

from tg_quantum._support._choices import QubitOrder
from tg_quantum.core._arguments import shorten
from tg_quantum.core._generators import StabilizerLines
from tg_quantum.errors import FileError
from tg_quantum.files._headers import LETTER, count_up, names_a_code
from tg_quantum.files._hints import Hints
from tg_quantum.files._rows import Row

_QUBIT_NUMBER = re.compile(r"\d+")
_QUBIT_0 = re.compile(r"(?<!\d)0+(?!\d)")

_SIGN_AND_DENSE_LETTERS = re.compile(r"(?P<sign>[+-]?)(?P<letters>\D*)")

_NUMBERED_COLUMN = re.compile(r"(?:q|qubit)?[ _\[]?(?P<qubit>\d{1,9})\]?", re.IGNORECASE)
"""3, q3, q[3] or "qubit 3", in a header above the letters."""


def as_the_options_say(generators: StabilizerLines, may_be_from_qiskit: bool, hints: Hints) -> StabilizerLines:
    """The generators with the numbers of sparse ones counted from 0, and with qubit 0 on the left of dense ones."""
    generators = _counted_from_0(generators, hints)
    if all(map(has_qubit_numbers, generators)):
        return generators
    order = hints.use_qubit_order()
    if order is None and may_be_from_qiskit and _order_matters(generators):
        hints.doubt(
            "the list was read with qubit 0 on the left; if Qiskit printed it, give qubit_order='qiskit' "
            "(--qubit-order qiskit), and otherwise 'stim'"
        )
    hints.note(f"qubit 0 is on the {'right' if order == 'qiskit' else 'left'}")
    return with_qubit_0_on_left(generators, order or "stim")


def _order_matters(generators: StabilizerLines) -> bool:
    """Whether reading the strings from the right gives another set of them."""
    return set(generators) != set(with_qubit_0_on_left(generators, "qiskit"))


def with_qubit_0_on_left(generators: StabilizerLines, order: QubitOrder) -> StabilizerLines:
    """Generators that were written in ``order``, in Stim's. A sparse string names its qubits, and stays as it is."""
    if order == "stim":
        return generators
    numbered = []
    for line, generator in zip(generators.lines, generators, strict=True):
        dense = _SIGN_AND_DENSE_LETTERS.fullmatch(generator)
        numbered.append((line, generator if dense is None else dense["sign"] + dense["letters"][::-1]))
    return StabilizerLines(numbered)


def qubits_of_columns(row: Row, first_generator: Row, generators: StabilizerLines) -> list[int]:
    """The number that a header such as "q2 q1 q0" gives to each letter of the generators; none for any other row."""
    columns = [_NUMBERED_COLUMN.fullmatch(cell) for cell in row.cells]
    qubits = [int(column["qubit"]) for column in columns if column is not None]
    num_other_cells = len(columns) - len(qubits)  # There may be one for the signs, and one for the names.
    if len(qubits) < 2 or len(set(qubits)) < len(qubits) or num_other_cells > 2 or names_a_code(row.text):
        return []
    places = [place for place, column in enumerate(columns) if column is not None]
    if places[-1] - places[0] >= len(places):  # Words stand between the numbers, as in "n 2 k 1".
        return []
    # Bare numbers may be a code's n and k, unless they count the letters and stand above them one by one.
    are_bare_numbers = not re.search(LETTER, row.text)
    stand_above_letters = count_up(sorted(qubits)) and len(first_generator.cells) >= len(qubits)
    if are_bare_numbers and not stand_above_letters:
        return []
    are_dense = not any(map(has_qubit_numbers, generators))
    fits = are_dense and all(len(generator.lstrip("+-")) == len(qubits) for generator in generators)
    return qubits if fits else []


def question_numbering(above: list[Row], first_generator: Row, generators: StabilizerLines, hints: Hints) -> None:
    """Doubt a header of qubits that skips some, as "q5 q1" does, or that does not have one for each letter."""
    for row in above:
        qubits = sorted(qubits_of_columns(row, first_generator, generators))
        if qubits and not count_up(qubits):
            hints.doubt(
                f"line {row.line}: the qubits {shorten(', '.join(map(str, qubits)))} were renumbered from 0 without "
                "gaps; to keep their numbers, write each generator as in X5*Z1"
            )
        names_only_qubits = all(cell[0].isalpha() and _NUMBERED_COLUMN.fullmatch(cell) for cell in row.cells)
        if not qubits and names_only_qubits and len(row.cells) > 1 and not any(map(has_qubit_numbers, generators)):
            hints.doubt(
                f"line {row.line} was passed over, since it does not name one qubit for each letter; write a letter "
                "below each name, with I for nothing"
            )


def question_numbering_in_comments(
    comments: list[Row], first_generator: Row, generators: StabilizerLines, hints: Hints
) -> None:
    """Doubt the usual order of the letters under a comment such as "# q2 q1 q0", unless the user has given one."""
    if hints.qubit_order is not None:
        return
    for comment in comments:
        has_only_qubits = all(map(_NUMBERED_COLUMN.fullmatch, comment.cells))
        qubits = qubits_of_columns(comment, first_generator, generators) if has_only_qubits else []
        if qubits != sorted(qubits):
            hints.doubt(
                f"line {comment.line} is a comment, so the strings were read with qubit 0 on the left; if it is "
                "their header, remove its comment mark"
            )


def in_order_of_qubits(generators: StabilizerLines, qubits: list[int], hints: Hints) -> StabilizerLines:
    """Dense generators with their letters in the order of the qubits, given the qubit of each letter."""
    if hints.qubit_order == "qiskit" and qubits == sorted(qubits, reverse=True):
        hints.use_qubit_order()  # The option agrees with the header, so it earns no warning.
    hints.note("the header gives the qubit of each letter")
    columns = sorted(range(len(qubits)), key=qubits.__getitem__)
    numbered = []
    for line, generator in zip(generators.lines, generators, strict=True):
        letters = generator.lstrip("+-")
        sign = generator.removesuffix(letters)
        numbered.append((line, sign + "".join(letters[column] for column in columns)))
    return StabilizerLines(numbered)


def has_qubit_numbers(generator: str) -> bool:
    """For a valid string. A sparse one ends in the number of a qubit, or in a * after that."""
    return generator.rstrip("*")[-1].isdigit()


def _counted_from_0(generators: StabilizerLines, hints: Hints) -> StabilizerLines:
    """The generators with the qubits of the sparse ones counted from 0. Papers mostly count them from 1."""
    sparse = [generator for generator in generators if has_qubit_numbers(generator)]
    if not sparse:
        return generators
    first = hints.use_first_vertex()
    if first is None and not any(map(_QUBIT_0.search, sparse)):
        highest = max(int(number) for generator in sparse for number in _QUBIT_NUMBER.findall(generator))
        widths = [len(generator.lstrip("+-")) for generator in generators if not has_qubit_numbers(generator)]
        # A dense string shows how many qubits there are. Numbered from 1, the last of them would be its width.
        if highest >= max(widths, default=0):
            hints.doubt(
                "qubit 0 never occurs, so no stabilizer acts on it; give first_vertex=1 (--first-vertex 1) if the "
                "qubits are numbered from 1, and otherwise 0"
            )
    if first != 1:
        return generators

    numbered = []
    for line, generator in zip(generators.lines, generators, strict=True):
        if _QUBIT_0.search(generator):
            where = f"line {line}: " if line else ""
            raise FileError(
                f"{where}{shorten(generator)!r} has a qubit 0, but first_vertex=1 (--first-vertex 1) numbers "
                "the qubits from 1; leave that option out"
            )
        numbered.append((line, _QUBIT_NUMBER.sub(lambda number: str(int(number[0]) - 1), generator)))
    return StabilizerLines(numbered)
