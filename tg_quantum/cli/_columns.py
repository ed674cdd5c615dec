"""The columns of ``tgq trace``. Each is a name, and a function that gives its value for the state at a step."""

from __future__ import annotations

from collections.abc import Callable, Mapping, Sequence
from functools import partial

import tg_quantum as tg
from tg_quantum.cli._regions import by_number, disjoint_pairs, parse_regions
from tg_quantum.cli._request import Quantity
from tg_quantum.core._graph import edge_count
from tg_quantum.core._mixed import whole_array
from tg_quantum.core._state import as_state
from tg_quantum.metrics._entropy import entropy_of

State = tg.TwoGraphState | tg.MixedState
Columns = dict[str, Callable[[State], int]]

_FOR_ANY_STATE = (Quantity.ENTROPY, Quantity.MUTUAL_INFORMATION)
_FOR_PURE_STATES = (Quantity.LEFT, Quantity.EDGES)
"""These two groups are what a trace shows unless it is asked for something else."""


def _entropy(state: State, region: list[int]) -> int:
    # tg.entropy would check the region again at every step.
    return entropy_of(whole_array(state), region)


def _mutual_information(state: State, a: list[int], b: list[int]) -> int:
    return _entropy(state, a) + _entropy(state, b) - _entropy(state, a + b)


def _negativity(state: State, a: list[int], b: list[int]) -> int:
    return tg.log_negativity(by_number(state), a, b)


def _ghz_triples(state: State, a: list[int], b: list[int]) -> int:
    return tg.tripartite_entanglement(as_state(by_number(state)), a, b).ghz


def _size_of_left(state: State) -> int:
    return len(as_state(state).left)


def _num_edges(state: State) -> int:
    return edge_count(whole_array(state))


def _columns_of(quantity: Quantity, regions: Mapping[str, list[int]]) -> Columns:
    """A quantity has one column, or one for each region, or one for each two regions that do not overlap."""

    def for_each_pair(symbol: str, measure: Callable[..., int]) -> Columns:
        pairs = disjoint_pairs(regions)
        return {f"{symbol}({a} : {b})": partial(measure, a=regions[a], b=regions[b]) for a, b in pairs}

    match quantity:
        case Quantity.ENTROPY:
            return {f"S({name})": partial(_entropy, region=qubits) for name, qubits in regions.items()}
        case Quantity.MUTUAL_INFORMATION:
            return for_each_pair("I", _mutual_information)
        case Quantity.NEGATIVITY:
            return for_each_pair("N", _negativity)
        case Quantity.GHZ:
            return for_each_pair("GHZ", _ghz_triples)
        case Quantity.LEFT:
            return {"|L|": _size_of_left}
        case Quantity.EDGES:
            return {"edges": _num_edges}


def _first_half(num_qubits: int) -> dict[str, list[int]]:
    """The one region of a trace that was given none, by its name."""
    size = num_qubits // 2
    name = f"0-{size - 1}" if size else ""
    return {name: list(range(size))}


def columns_for(state: State, region_texts: Sequence[str], asked: Sequence[Quantity]) -> Columns:
    """The columns of a trace that begins with this state. If no quantity is ``asked`` for, the usual ones."""
    regions = parse_regions(region_texts, state) if region_texts else _first_half(state.num_qubits)
    is_mixed = isinstance(state, tg.MixedState)
    if is_mixed and any(quantity in _FOR_PURE_STATES for quantity in asked):
        raise tg.TwoGraphError("left and edges are defined only for pure states, and the initial state is mixed")
    usual = _FOR_ANY_STATE if is_mixed else _FOR_ANY_STATE + _FOR_PURE_STATES

    columns: Columns = {}
    for quantity in asked or usual:
        added = _columns_of(quantity, regions)
        if asked and not added:
            raise tg.TwoGraphError(f"--quantity {quantity} needs two regions that do not overlap; give --region twice")
        columns |= added
    return columns
