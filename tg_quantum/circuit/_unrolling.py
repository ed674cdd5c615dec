"""Unrolling the loops of a program a slice at a time, which takes little memory; and joining blocks into one."""

from __future__ import annotations

from collections.abc import Iterator

import numpy as np

from tg_quantum._support._limits import require
from tg_quantum.circuit._nodes import Block, CountedLoop, Node
from tg_quantum.circuit._program import END, REPEAT, Program, program_of, repeated
from tg_quantum.gf2._jit import kernel
from tg_quantum.gf2._packing import Ints

ROWS_PER_SLICE = 1 << 14
"""Enough that Python's work on a slice is small beside a kernel's, and few enough that Ctrl-C is soon heard."""


def as_one_block(nodes: list[Node]) -> Block:
    """Join blocks of gates, and counted loops of such blocks. No loop is unrolled, and none may be empty."""
    blocks = []
    for node in nodes:
        if isinstance(node, CountedLoop):
            once = as_one_block([inner for body in node.bodies for inner in body])
            times = node.times
            blocks.append(Block(repeated(once.program, times), once.angle * times, once.rounding * times))
        else:
            assert isinstance(node, Block), "a unitary circuit has no other control flow"
            blocks.append(node)
    if len(blocks) == 1:
        return blocks[0]
    no_code = np.zeros((0, 4), np.int64)  # There may be no block at all.
    code = np.vstack([no_code, *(block.program.code for block in blocks)])
    depth = max((block.program.depth for block in blocks), default=0)
    angle = sum(block.angle for block in blocks)
    rounding = sum(block.rounding for block in blocks)
    return Block(program_of(code, depth=depth), angle, rounding)


def rows_as_run(program: Program) -> Iterator[Ints]:
    """The numbers of the program's rows in the order in which a run meets them, without REPEAT and END, in slices."""
    passes_left = np.zeros(program.depth, np.int64)
    at = 0
    while at < len(program.code):
        rows = np.empty(min(ROWS_PER_SLICE, program.num_operations), np.int64)
        at, num_rows = _fill(rows, program.code, at, passes_left)
        yield rows[:num_rows]


def unrolled(program: Program) -> Iterator[list[int]]:
    """The instructions [op, a, b, c] in those rows, one by one."""
    require("instructions", program.num_operations, "the number of instructions in the unrolled circuit")
    for rows in rows_as_run(program):
        yield from program.code[rows].tolist()


@kernel
def _fill(rows: Ints, code: Ints, at: int, passes_left: Ints) -> tuple[int, int]:
    """Go on from row ``at`` until ``rows`` is full or the program ends. Returns the next row, and how many were met."""
    num_rows = 0
    while at < len(code):
        # The operands have these meanings only in a REPEAT or an END.
        op, count, counter, distance_to_start = code[at, 0], code[at, 1], code[at, 2], code[at, 3]
        if op == REPEAT:
            passes_left[counter] = count
        elif op == END:
            passes_left[counter] -= 1
            if passes_left[counter]:
                at -= distance_to_start
        elif num_rows == len(rows):
            break
        else:
            rows[num_rows] = at
            num_rows += 1
        at += 1
    return at, num_rows
