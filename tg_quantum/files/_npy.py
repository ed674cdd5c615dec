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
from tg_quantum.files._arrays import content_of_matrix
from tg_quantum.files._contents import Array
from tg_quantum.files._hints import Hints
from tg_quantum.files._parsers import parsing
from tg_quantum.files._stabilizer_lists import read_stabilizers
from tg_quantum.files._text import decode

if TYPE_CHECKING:
    import networkx as nx

NPY_MAGIC = b"\x93NUMPY"

# NumPy's letters for the kinds of entry, as in ``dtype.kind``.
_TEXT = "US"
_NUMBERS = "biufc"
_REAL_NUMBERS = "biuf"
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
    return content_of_matrix(array, hints)


def text_of_table(data: bytes) -> str:
    """The text of a file that the user has said to hold a table. For a .npy file, that is a line for each row."""
    if not data.startswith(NPY_MAGIC):
        return decode(data)
    array = _array_in(data)
    if array.ndim != 2 or array.dtype.kind not in _REAL_NUMBERS:
        raise FileError(f"it holds a {array.dtype} array of shape {array.shape}, and a real matrix is needed")
    return "\n".join(" ".join(map(str, row)) for row in array.tolist())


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
