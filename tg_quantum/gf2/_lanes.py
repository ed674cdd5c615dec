"""Machine words and 512-bit vectors for kernels, as Numba intrinsics.

LLVM maps a vector to whatever the processor has. An element is addressed as (matrix, row, column) in a
C-contiguous matrix; a negative row counts from the end. Words are handled as int64, because Numba turns
arithmetic that mixes uint64 and int64 into floating point.
"""

from __future__ import annotations

import operator
from collections.abc import Callable
from typing import Any

import numpy
from llvmlite import ir
from numba import types
from numba.extending import intrinsic, models, overload, register_model

VECTOR_BITS = 512
_I64 = ir.IntType(64)


class _Lanes(types.Type):  # type: ignore[misc]
    def __init__(self, bits: int) -> None:
        self.llvm = ir.VectorType(ir.IntType(bits), VECTOR_BITS // bits)
        super().__init__(name=f"Lanes{bits}")


class _LanesModel(models.PrimitiveModel):  # type: ignore[misc]
    def __init__(self, manager: Any, lanes: _Lanes) -> None:
        super().__init__(manager, lanes, lanes.llvm)


register_model(_Lanes)(_LanesModel)


def _address(context: Any, builder: Any, signature: Any, args: Any, pointee: Any) -> Any:
    matrix = context.make_array(signature.args[0])(context, builder, args[0])
    height, width = (builder.extract_value(matrix.shape, axis) for axis in (0, 1))
    row = builder.select(builder.icmp_signed("<", args[1], _I64(0)), builder.add(args[1], height), args[1])
    offset = builder.add(builder.mul(row, width), args[2])
    return builder.bitcast(builder.gep(matrix.data, [offset]), pointee.as_pointer())


def _call(builder: Any, name: str, result: Any, *args: Any) -> Any:
    function = builder.module.globals.get(name) or ir.Function(
        builder.module, ir.FunctionType(result, [arg.type for arg in args]), name
    )
    return builder.call(function, args)


def _broadcast(builder: Any, vector: Any, value: Any) -> Any:
    element = value if vector.element.width == 64 else builder.trunc(value, vector.element)
    first = builder.insert_element(vector(None), element, _I64(0))
    return builder.shuffle_vector(first, first, ir.VectorType(ir.IntType(32), vector.count)(None))


def _as_mask(builder: Any, truths: Any) -> Any:
    return builder.zext(builder.bitcast(truths, ir.IntType(truths.type.count)), _I64)


def _word(_: Any, matrix: Any, row: Any, column: Any) -> Any:
    """One word of a uint64 matrix."""

    def emit(context: Any, builder: Any, signature: Any, args: Any) -> Any:
        return builder.load(_address(context, builder, signature, args, _I64))

    return types.int64(matrix, types.int64, types.int64), emit


def _set_word(_: Any, matrix: Any, row: Any, column: Any, value: Any) -> Any:
    def emit(context: Any, builder: Any, signature: Any, args: Any) -> None:
        builder.store(args[3], _address(context, builder, signature, args, _I64))

    return types.void(matrix, types.int64, types.int64, types.int64), emit


def _lowest_bit(_: Any, value: Any) -> Any:
    """The position of the lowest set bit; 64 for zero."""

    def emit(context: Any, builder: Any, signature: Any, args: Any) -> Any:
        return builder.cttz(args[0], ir.IntType(1)(0))

    return types.int64(types.int64), emit


def _popcount(_: Any, value: Any) -> Any:
    """The number of set bits of a word, or of each lane."""
    kind = value if isinstance(value, _Lanes) else types.int64

    def emit(context: Any, builder: Any, signature: Any, args: Any) -> Any:
        llvm = args[0].type
        suffix = f"v{llvm.count}{llvm.element}" if isinstance(kind, _Lanes) else "i64"
        return _call(builder, f"llvm.ctpop.{suffix}", llvm, args[0])

    return kind(kind), emit


def _load(_: Any, matrix: Any, row: Any, column: Any) -> Any:
    """The vector that begins at an element."""
    lanes = _Lanes(matrix.dtype.bitwidth)

    def emit(context: Any, builder: Any, signature: Any, args: Any) -> Any:
        return builder.load(_address(context, builder, signature, args, lanes.llvm), align=1)

    return lanes(matrix, types.int64, types.int64), emit


def _store(_: Any, matrix: Any, row: Any, column: Any, lanes: Any) -> Any:
    def emit(context: Any, builder: Any, signature: Any, args: Any) -> None:
        builder.store(args[3], _address(context, builder, signature, args, lanes.llvm), align=1)

    return types.void(matrix, types.int64, types.int64, lanes), emit


def _splat(_: Any, matrix: Any, value: Any) -> Any:
    """A vector of the matrix's element type with ``value`` in every lane."""
    lanes = _Lanes(matrix.dtype.bitwidth)

    def emit(context: Any, builder: Any, signature: Any, args: Any) -> Any:
        return _broadcast(builder, lanes.llvm, args[1])

    return lanes(matrix, types.int64), emit


def _lane(_: Any, lanes: Any, index: Any) -> Any:
    """One lane of a vector."""

    def emit(context: Any, builder: Any, signature: Any, args: Any) -> Any:
        return builder.zext(builder.extract_element(*args), _I64)

    return types.int64(lanes, types.int64), emit


def _nonzero(_: Any, lanes: Any) -> Any:
    """A mask with one bit for each lane that is not zero."""

    def emit(context: Any, builder: Any, signature: Any, args: Any) -> Any:
        return _as_mask(builder, builder.icmp_unsigned("!=", args[0], lanes.llvm(None)))

    return types.int64(lanes), emit


def _below(_: Any, lanes: Any, bounds: Any) -> Any:
    """A mask with one bit for each lane that is less than its bound."""

    def emit(context: Any, builder: Any, signature: Any, args: Any) -> Any:
        return _as_mask(builder, builder.icmp_unsigned("<", *args))

    return types.int64(lanes, lanes), emit


def _where(_: Any, test: Any, lanes: Any) -> Any:
    """``lanes`` where ``test`` is not zero, and zero elsewhere."""

    def emit(context: Any, builder: Any, signature: Any, args: Any) -> Any:
        zero = lanes.llvm(None)
        return builder.select(builder.icmp_unsigned("!=", args[0], zero), args[1], zero)

    return lanes(lanes, lanes), emit


def _spread(_: Any, mask: Any, lanes: Any) -> Any:
    """``lanes`` where the mask's low bits are set, one for each lane, and zero elsewhere."""

    def emit(context: Any, builder: Any, signature: Any, args: Any) -> Any:
        count = lanes.llvm.count
        truths = builder.bitcast(builder.trunc(args[0], ir.IntType(count)), ir.VectorType(ir.IntType(1), count))
        return builder.select(truths, args[1], lanes.llvm(None))

    return lanes(types.int64, lanes), emit


def _total(_: Any, lanes: Any) -> Any:
    """The sum of eight 64-bit lanes."""

    def emit(context: Any, builder: Any, signature: Any, args: Any) -> Any:
        return _call(builder, "llvm.vector.reduce.add.v8i64", _I64, args[0])

    return types.int64(lanes), emit


def _define_operator(function: Callable[..., Any], instruction: str) -> None:
    """Let a Python operator act lane by lane. An integer on the right stands for itself in every lane."""

    def typer(_: Any, left: Any, right: Any) -> Any:
        scalar = not isinstance(right, _Lanes)

        def emit(context: Any, builder: Any, signature: Any, args: Any) -> Any:
            other = _broadcast(builder, left.llvm, args[1]) if scalar else args[1]
            return getattr(builder, instruction)(args[0], other)

        return left(left, types.int64 if scalar else left), emit

    lanewise = intrinsic(typer)

    def choose(left: Any, right: Any) -> Any:
        def implementation(left: Any, right: Any) -> Any:
            return lanewise(left, right)

        return implementation if isinstance(left, _Lanes) else None

    overload(function, jit_options={"_nrt": False})(choose)


_define_operator(operator.xor, "xor")
_define_operator(operator.and_, "and_")
_define_operator(operator.or_, "or_")
_define_operator(operator.add, "add")
_define_operator(operator.sub, "sub")
_define_operator(operator.lshift, "shl")

signed: Any = numpy.int64
"""An element of an unsigned array as a word; ``int`` would keep it unsigned."""
word: Callable[[Any, int, int], int] = intrinsic(_word)
set_word: Callable[[Any, int, int, int], None] = intrinsic(_set_word)
lowest_bit: Callable[[int], int] = intrinsic(_lowest_bit)
popcount: Callable[[Any], Any] = intrinsic(_popcount)
load: Callable[[Any, int, int], Any] = intrinsic(_load)
store: Callable[[Any, int, int, Any], None] = intrinsic(_store)
splat: Callable[[Any, int], Any] = intrinsic(_splat)
lane: Callable[[Any, int], int] = intrinsic(_lane)
nonzero: Callable[[Any], int] = intrinsic(_nonzero)
below: Callable[[Any, Any], int] = intrinsic(_below)
where: Callable[[Any, Any], Any] = intrinsic(_where)
spread: Callable[[int, Any], Any] = intrinsic(_spread)
total: Callable[[Any], int] = intrinsic(_total)
