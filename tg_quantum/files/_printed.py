"""What ``print`` and ``repr`` give for Stim's tableaux and Qiskit's Cliffords, states and lists of Paulis.

Nothing is evaluated. The text loses its comments and all of its white space, and what remains, which is called its
*code* here, must match one of the known forms as a whole.
"""

from __future__ import annotations

import re
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from tg_quantum._support._choices import QubitOrder
from tg_quantum.core._generators import StabilizerLines
from tg_quantum.errors import FileError
from tg_quantum.files._check_matrices import read_check_matrix
from tg_quantum.files._hints import Hints
from tg_quantum.files._qubit_numbers import with_qubit_0_on_left
from tg_quantum.files._rows import without_comment
from tg_quantum.files._text import plain

_LONGEST_NAME_SHOWN = 40
"""This many characters of an unknown form's name are quoted in the refusal."""


class _Form(NamedTuple):
    """One way in which a library prints stabilizers."""

    pattern: str
    """A pattern for the whole code. Its group "labels" has the stabilizers in quotation marks."""
    order: QubitOrder


class _Labels(NamedTuple):
    """Dense Pauli strings, and the order of qubits of the library that printed them."""

    strings: list[str]
    order: QubitOrder


_QUOTED = r"""['"][+-]?[IXYZ_]+['"]"""
_LIST = rf"\[(?P<labels>(?:{_QUOTED},?)*)\]"
_STIM_STRINGS = rf"(?:stim\.PauliString\({_QUOTED}\),?)*"
_STABILIZER_ITEM = rf"""['"]stabilizer['"]:{_LIST}"""
_DESTABILIZER_ITEM = rf"""['"]destabilizer['"]:\[(?:{_QUOTED},?)*\]"""
_FORMS = (
    # Clifford: Stabilizer = ['+XX', '+ZZ'], Destabilizer = ['+IZ', '+XI']
    _Form(rf"(?:Clifford:)?Stabilizer={_LIST}(?:,?Destabilizer=\[(?:{_QUOTED},?)*\])?", "qiskit"),
    # {'stabilizer': ['+XX', '+ZZ'], 'destabilizer': ['+IZ', '+XI']}, with its keys in either order
    _Form(rf"\{{{_STABILIZER_ITEM},{_DESTABILIZER_ITEM},?\}}", "qiskit"),
    _Form(rf"\{{{_DESTABILIZER_ITEM},{_STABILIZER_ITEM},?\}}", "qiskit"),
    # StabilizerState(['+XX', '+ZZ']) or PauliList(['XX', 'ZZ'])
    _Form(rf"(?:StabilizerState|PauliList)\({_LIST}\)", "qiskit"),
    # StabilizerState(StabilizerTable(['+XX', '+ZZ']))
    _Form(rf"StabilizerState\(StabilizerTable\({_LIST}\)\)", "qiskit"),
    # [Pauli('XX'), Pauli('ZZ')]
    _Form(rf"\[?(?P<labels>(?:Pauli\({_QUOTED}\),?)+)\]?", "qiskit"),
    # stim.Tableau.from_conjugated_generators(xs=[…], zs=[…])
    _Form(
        rf"stim\.Tableau\.from_conjugated_generators\(xs=\[{_STIM_STRINGS}\],zs=\[(?P<labels>{_STIM_STRINGS})\],?\)",
        "stim",
    ),
)

_BEGINNING = re.compile(
    r"^[ \t]*(\+-xz|stim\.Tableau|Clifford[:(]|(De)?[sS]tabilizer = \['|StabilizerState\(|Statevector\(|"
    r"PauliList\(|SparsePauliOp\(|\[?Pauli\(|\{\s*['\"](de)?stabilizer['\"]:\s*\[\s*['\"][+-])",
    re.MULTILINE,
)
"""How a print begins. Some that we cannot read are here too, so that they are refused under their names."""

_STATEVECTOR = re.compile(r"Statevector\(\[(?P<amplitudes>[^\]]*)\],dims=\((?:2,?)*\)\)")
_CLIFFORD_ARRAY = re.compile(r"Clifford\((?P<array>array\(.*\))\)")

# The three kinds of line in the grid that Stim prints for a tableau.
_GRID_TOP = r"\+(-xz)+-"
_GRID_SIGNS = r"\|( [+-]{2})+"
_GRID_LETTERS = r"\|( [_XYZ]{2})+"

_Z_COLUMN = 1
"""Which of the two characters in a cell of that grid belongs to the image of Z."""


def is_printed(text: str) -> bool:
    """Whether some line begins as the print of one of Stim's or Qiskit's objects does."""
    return _BEGINNING.search(text) is not None


def read_printed(text: str, hints: Hints) -> StabilizerLines | NDArray[np.complex128]:
    """The stabilizers of a printed object, or the amplitudes of a printed ``Statevector``."""
    stripped = (without_comment(line).strip() for line in plain(text).split("\n"))
    lines = [line for line in stripped if line]
    code = "".join("".join(lines).split())
    if "..." in code:
        raise FileError("it is a print that leaves entries out (...); print all of it, or save it with numpy.save")
    if code.startswith("Statevector("):
        return _amplitudes_in(code)
    clifford = _CLIFFORD_ARRAY.fullmatch(code)
    if clifford is not None:
        return read_check_matrix(clifford["array"], hints)

    labels = _labels_in_grid(lines) if code.startswith("+-xz") else _labels_in_code(code)
    return generators_of_labels(labels.strings, labels.order, hints)


def generators_of_labels(strings: list[str], own_order: QubitOrder, hints: Hints) -> StabilizerLines:
    """The generators for dense strings from a library whose order of qubits is known. The user may overrule that."""
    order = hints.use_qubit_order() or own_order
    hints.note(f"qubit 0 is on the {'right, as in Qiskit' if order == 'qiskit' else 'left, as in Stim'}")
    without_lines = StabilizerLines([(0, string) for string in strings])
    return with_qubit_0_on_left(without_lines, order)


def _amplitudes_in(code: str) -> NDArray[np.complex128]:
    vector = _STATEVECTOR.fullmatch(code)
    if vector is None:
        raise FileError("it is not the whole print of a Statevector of qubits; save its data with numpy.save")
    return np.array([complex(amplitude) for amplitude in vector["amplitudes"].split(",")])


def _labels_in_code(code: str) -> _Labels:
    for form in _FORMS:
        found = re.fullmatch(form.pattern, code)
        if found is not None:
            return _Labels(re.findall(r"""['"]([^'"]*)['"]""", found["labels"]), form.order)
    name = re.split(r"[(:=]", code)[0].strip("[{'\"")[:_LONGEST_NAME_SHOWN]
    raise FileError(f"it looks like a printed {name}, but not a whole one that we read; list its stabilizers")


def _labels_in_grid(lines: list[str]) -> _Labels:
    """The stabilizers in Stim's ``str`` of a tableau, which for a Bell pair is::

        +-xz-xz-
        | ++ ++
        | ZX _Z
        | _X XZ

    Each qubit has a cell of two columns, for the images of its X and its Z. The images of Z, read downwards from their
    signs, are the stabilizers: here +XX and +ZZ.
    """
    n = lines[0].count("xz")
    patterns = [_GRID_TOP, _GRID_SIGNS] + [_GRID_LETTERS] * n
    rows = [line.removeprefix("|").split() for line in lines[1:]]  # The row of signs, and then a row for each qubit.
    is_whole = len(lines) == len(patterns) and all(len(cells) == n for cells in rows)
    if not is_whole or not all(map(re.fullmatch, patterns, lines)):
        raise FileError("it is a Stim tableau that is cut short or altered; print it again")

    row_of_signs, *rows_of_letters = rows
    stabilizers = []
    for qubit in range(n):
        sign = row_of_signs[qubit][_Z_COLUMN]
        letters = [cells[qubit][_Z_COLUMN] for cells in rows_of_letters]
        stabilizers.append(sign + "".join(letters))
    return _Labels(stabilizers, "stim")
