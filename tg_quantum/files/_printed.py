"""What ``print`` and ``repr`` give for Stim's tableaux and Qiskit's Cliffords, states and lists of Paulis."""

from __future__ import annotations

import re
from typing import Any

import numpy as np

from tg_quantum.core._generators import StabilizerLines
from tg_quantum.errors import FileError
from tg_quantum.files._check_matrices import read_check_matrix
from tg_quantum.files._hints import Hints
from tg_quantum.files._rows import without_comment
from tg_quantum.files._text import plain

_STRING = r"""['"][+-]?[IXYZ_]+['"]"""
_LABELS = rf"\[(?P<labels>(?:{_STRING},?)*)\]"
_STIM_STRINGS = rf"(?:stim\.PauliString\({_STRING}\),?)*"
# Each form without its white space, and the library whose order of qubits it has.
_FORMS = [
    (rf"(?:Clifford:)?Stabilizer={_LABELS}(?:,?Destabilizer=\[(?:{_STRING},?)*\])?", "qiskit"),
    (rf"(?:StabilizerState|PauliList)\({_LABELS}\)", "qiskit"),
    (rf"StabilizerState\(StabilizerTable\({_LABELS}\)\)", "qiskit"),
    (rf"\[?(?P<labels>(?:Pauli\({_STRING}\),?)+)\]?", "qiskit"),
    (
        rf"stim\.Tableau\.from_conjugated_generators\(xs=\[{_STIM_STRINGS}\],zs=\[(?P<labels>{_STIM_STRINGS})\],?\)",
        "stim",
    ),
]
_BEGINNING = re.compile(
    r"^[ \t]*(\+-xz|stim\.Tableau|Clifford[:(]|(De)?[sS]tabilizer = \['|StabilizerState\(|Statevector\(|"
    r"PauliList\(|SparsePauliOp\(|\[?Pauli\()",
    re.MULTILINE,
)


def is_printed(text: str) -> bool:
    return _BEGINNING.search(text) is not None


def in_order(generators: StabilizerLines, order: str) -> StabilizerLines:
    """With qubit 0 on the left. A sparse string names its qubits, and stays as it is."""
    if order == "qiskit":
        parts = (re.fullmatch(r"([+-]?)(\D*)", text) for text in generators)
        generators[:] = [
            old if new is None else new[1] + new[2][::-1] for old, new in zip(generators, parts, strict=True)
        ]
    return generators


def _of_grid(lines: list[str]) -> list[str]:
    """Stim prints a column for the image of each X and Z, with the sign on top. The images of Z are the stabilizers."""
    n, cells = lines[0].count("xz"), [line.removeprefix("|").split() for line in lines[1:]]
    patterns = [r"\+(-xz)+-", r"\|( [+-]{2})+", *[r"\|( [_XYZ]{2})+"] * n]
    if len(lines) != len(patterns) or not all(map(re.fullmatch, patterns, lines)) or {*map(len, cells)} != {n}:
        raise FileError("it is a Stim tableau that is cut short or altered; print it again")
    return ["".join(row[column][1] for row in cells) for column in range(n)]


def _of_vector(code: str) -> Any:
    found = re.fullmatch(r"Statevector\(\[([^\]]*)\],dims=\((?:2,?)*\)\)", code)
    if found is None:
        raise FileError("it is not the whole print of a Statevector of qubits; save its data with numpy.save")
    return np.array([complex(entry) for entry in found[1].split(",")])


def read_printed(text: str, hints: Hints) -> Any:
    lines = [line for line in (without_comment(line).strip() for line in plain(text).split("\n")) if line]
    code = "".join("".join(lines).split())
    if "..." in code:
        raise FileError("it is a print that leaves entries out (...); print all of it, or save it with numpy.save")
    if code.startswith("Statevector("):
        return _of_vector(code)
    if array := re.fullmatch(r"Clifford\((array\(.*\))\)", code):
        return read_check_matrix(array[1], hints)
    if code.startswith("+-xz"):
        labels, order = _of_grid(lines), "stim"
    else:
        found = next(((match, order) for form, order in _FORMS if (match := re.fullmatch(form, code))), None)
        if found is None:
            name = re.split(r"[(:=]", code)[0].strip("[")[:40]
            raise FileError(f"it looks like a printed {name}, but not a whole one that we read; list its stabilizers")
        labels, order = re.findall(r"""['"]([^'"]*)['"]""", found[0]["labels"]), found[1]
    order = hints.qubit_order or order
    hints.note(f"qubit 0 is on the {'right, as in Qiskit' if order == 'qiskit' else 'left, as in Stim'}")
    return in_order(StabilizerLines([(0, label) for label in labels]), order)
