"""NumPy's .npy: a state vector, an adjacency matrix, a check matrix, pairs of vertices or Pauli strings."""

from __future__ import annotations

import io
import math
from typing import Any

import numpy as np

from tg_quantum.errors import FileError
from tg_quantum.files._adjacency import graph_of_matrix
from tg_quantum.files._check_matrices import generators_of
from tg_quantum.files._hints import Hints
from tg_quantum.files._parsers import parsing
from tg_quantum.files._rows import Row
from tg_quantum.files._stabilizer_lists import read_stabilizers
from tg_quantum.files._vertices import graph_of


def _array(data: bytes) -> Any:
    with parsing(".npy"):
        stream, formats = io.BytesIO(data), np.lib.format
        read_header = (
            formats.read_array_header_1_0 if formats.read_magic(stream) == (1, 0) else formats.read_array_header_2_0
        )
        shape, _, dtype = read_header(stream)
        if dtype.hasobject:
            raise FileError("it holds Python objects, which are never loaded; save an array of numbers")
        # NumPy allocates what the header announces before it reads.
        if math.prod(shape) * dtype.itemsize != len(data) - stream.tell():
            raise FileError("its size does not fit the shape that it announces; save it again")
        return np.load(io.BytesIO(data), allow_pickle=False)


def _of_table(array: Any, hints: Hints) -> Any:
    height, width = array.shape
    binary = bool(np.isin(array, (0, 1)).all())
    if binary and height == width and (width > 2 or array[0, 1:].tolist() == array[1:, 0].tolist()):
        hints.note("the array is an adjacency matrix")
        if width == 2 and array.diagonal().any() | (not array.any()):
            hints.doubt("the 2×2 array was read as an adjacency matrix, not as two edges")
        return graph_of_matrix(array != 0, [Row(k + 1, f"row {k}", "", []) for k in range(height)])
    if binary and width > 2 and (height <= width // 2 or height == width - 1):
        return generators_of((array != 0).view(np.uint8), [0] * height, hints)
    if width == 2 and array.dtype.kind in "iuf":
        hints.note("the array is a list of edges")
        return graph_of(
            [(Row(k + 1, str(pair), "", []), list(map(str, pair))) for k, pair in enumerate(array.tolist())], hints
        )
    raise FileError(
        f"it holds an array of shape {array.shape}, which is not a state vector, an adjacency or check matrix of 0 and "
        "1, or a list of edges"
    )


def read_npy(data: bytes, hints: Hints) -> Any:
    array = _array(data)
    if not array.size or array.dtype.kind not in "biufcUS":
        raise FileError("it holds no numbers")
    if array.dtype.kind in "US" and array.ndim == 1:
        return read_stabilizers("\n".join(array.astype(str)), hints)
    if array.dtype.kind in "US" or array.ndim not in (1, 2):
        raise FileError(f"it holds an array of shape {array.shape}; a state vector has one axis, and a matrix two")
    if array.ndim == 1 or (1 in array.shape and array.dtype.kind in "fc" and array.size > 1):
        hints.note("the array is a state vector, with qubit 0 as the lowest bit")
        return array
    if array.dtype.kind == "c":
        raise FileError("it holds a complex matrix, such as a density matrix or a unitary; save the state vector")
    return _of_table(array, hints)
