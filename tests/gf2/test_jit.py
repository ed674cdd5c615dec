import os
import shutil
import sys
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import networkx as nx
import pytest
import stim
from oracles import python, random_unitary_circuit, stabilizers

import tg_quantum as tg

RANK = """
import numpy as np
from tg_quantum.gf2 import _eliminate as e
from tg_quantum.gf2._packing import pack
print(e.rank(pack(np.eye(5, dtype=bool)[::-1]), 5), len(e._reduce_strips.stats.cache_hits), e.__file__)
"""


@pytest.fixture
def install(tmp_path):
    shutil.copytree(Path(tg.__file__).parent, tmp_path / "tg_quantum", ignore=shutil.ignore_patterns("__pycache__"))
    return tmp_path


def run_in(folder, **variables):
    environment = {name: value for name, value in os.environ.items() if name != "NUMBA_CACHE_DIR"}
    result = python(RANK, cwd=folder, env=environment | variables)
    rank, hits, file = result.stdout.split()
    assert Path(file).is_relative_to(folder)
    return int(rank), int(hits)


def test_processes_share_a_cache_that_notices_an_edit_to_a_callee(install):
    with ThreadPoolExecutor(2) as threads:
        assert [rank for rank, _ in threads.map(run_in, [install] * 2)] == [5, 5]
    assert run_in(install) == (5, 1)
    with (install / "tg_quantum/gf2/_rows.py").open("a") as callee:
        callee.write("# edited\n")
    assert run_in(install) == (5, 0)


def test_an_install_that_cannot_be_written_to(install):
    # Permissions do not stop root, so files stand where the folders would have to go.
    for package in [install / "tg_quantum", *(install / "tg_quantum").glob("*/")]:
        (package / "__pycache__").touch()
    assert run_in(install, XDG_CACHE_HOME=str(install / "cache")) == (5, 0)
    assert run_in(install, XDG_CACHE_HOME=str(install / "cache")) == (5, 1)
    assert run_in(install, XDG_CACHE_HOME=str(install / "tg_quantum/py.typed")) == (5, 0)


def test_threads_work_at_once_on_their_own_states_and_on_a_shared_one():
    circuits = [random_unitary_circuit(70, 3000, seed) for seed in range(8)]
    shared = tg.from_networkx(nx.cycle_graph(5))

    def work(circuit):
        return tg.from_stim(circuit), tg.spectrum(shared).counts, shared.inner(shared)

    with ThreadPoolExecutor(4) as threads:
        for circuit, (state, counts, norm) in zip(circuits, threads.map(work, circuits), strict=True):
            assert stabilizers(state) == stim.Tableau.from_circuit(circuit).to_stabilizers(canonicalize=True)
            assert (counts, norm) == ((132, 96, 15, 0, 0, 0), 1)


@pytest.mark.skipif(sys.platform != "linux", reason="the cap on file size is Linux's")
def test_a_cache_that_cannot_be_written_is_done_without(install):
    full = "import resource; resource.setrlimit(resource.RLIMIT_FSIZE, (100, 100))"
    assert python(full + RANK, cwd=install).stdout.split()[:2] == ["5", "0"]
