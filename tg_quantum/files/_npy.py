"""NumPy's .npy: a state vector, an adjacency matrix, a check matrix, pairs of vertices or Pauli strings.

The file does not say which of them it is, so the array's shape and type decide, and a note tells the choice.
"""

from __future__ import annotations

import io
import math
from typing import TYPE_CHECKING

import numpy as np

from tg_quantum.core._generators import StabilizerLines
from tg_quantum.errors import FileError
from tg_quantum.files._adjacency import graph_of_matrix
from tg_quantum.files._check_matrices import generators_of
from tg_quantum.files._contents import Array
from tg_quantum.files._hints import Hints
from tg_quantum.files._parsers import parsing
from tg_quantum.files._rows import Entry, Row
from tg_quantum.files._stabilizer_lists import read_stabilizers
from tg_quantum.files._vertices import graph_of

if TYPE_CHECKING:
    import networkx as nx

# NumPy's letters for the kinds of entry, as in ``dtype.kind``.
_TEXT = "US"
_NUMBERS = "biufc"
_REAL_NUMBERS = "iuf"
_AMPLITUDES = "fc"
_COMPLEX = "c"


def read_npy(data: bytes, hints: Hints) -> Array | StabilizerLines | nx.Graph:
    """The state vector, generators or graph that an array stands for."""
    array = _array_in(data)
    kind = array.dtype.kind
    if array.size == 0 or kind not in _NUMBERS + _TEXT:
        raise FileError("it holds no numbers")
    if kind in _TEXT and array.ndim == 1:
        return read_stabilizers("\n".join(array.astype(str)), hints)
    if kind in _TEXT or array.ndim not in (1, 2):
        raise FileError(f"it holds an array of shape {array.shape}; a state vector has one axis, and a matrix two")
    is_row_or_column = 1 in array.shape and array.size > 1
    if array.ndim == 1 or (is_row_or_column and kind in _AMPLITUDES):
        hints.note("the array is a state vector, with qubit 0 as the lowest bit")
        return array
    if kind == _COMPLEX:
        raise FileError("it holds a complex matrix, such as a density matrix or a unitary; save the state vector")
    return _content_of_matrix(array, hints)


def _array_in(data: bytes) -> Array:
    """Load an array, once its header has shown that doing so runs no code and needs no more memory than the file."""
    with parsing(".npy"):
        stream = io.BytesIO(data)
        if np.lib.format.read_magic(stream) == (1, 0):
            shape, _, dtype = np.lib.format.read_array_header_1_0(stream)
        else:
            shape, _, dtype = np.lib.format.read_array_header_2_0(stream)
        if dtype.hasobject:
            raise FileError("it holds Python objects, which are never loaded; save an array of numbers")
        # NumPy allocates what the header announces before it reads.
        if math.prod(shape) * dtype.itemsize != len(data) - stream.tell():
            raise FileError("its size does not fit the shape that it announces; save it again")
        array: Array = np.load(io.BytesIO(data), allow_pickle=False)
        return array


def _content_of_matrix(array: Array, hints: Hints) -> StabilizerLines | nx.Graph:
    """For a real array with two axes."""
    height, width = array.shape
    if np.isin(array, (0, 1)).all():
        bits = array.astype(np.bool_)
        # A 2 × 2 array that is not symmetric is two edges.
        if height == width and (width > 2 or np.array_equal(bits, bits.T)):
            hints.note("the array is an adjacency matrix")
            is_one_plain_edge = bits.any() and not bits.diagonal().any()
            if width == 2 and not is_one_plain_edge:
                hints.doubt("the 2×2 array was read as an adjacency matrix, not as two edges")
            return graph_of_matrix(bits, [Row.unsplit(k + 1, f"row {k}") for k in range(height)])
        # On n qubits there are at most n generators, and a tableau with its signs is 2n × (2n + 1). The second test
        # also takes the other shapes that are one wider than high, such as 3 × 4, as generators with some redundant.
        if width > 2 and (height <= width // 2 or height == width - 1):
            no_lines = [0] * height
            return generators_of(bits, no_lines, hints)
    if width == 2 and array.dtype.kind in _REAL_NUMBERS:
        hints.note("the array is a list of edges")
        entries = []
        for number, pair in enumerate(array.tolist(), 1):
            entries.append(Entry(Row.unsplit(number, str(pair)), [str(end) for end in pair]))
        return graph_of(entries, hints)
    raise FileError(
        f"it holds an array of shape {array.shape}, which is not a state vector, an adjacency or check matrix of 0 and "
        "1, or a list of edges"
    )
