import json
import pickle
from pathlib import Path

import networkx as nx
import pytest
from IPython.core.formatters import DisplayFormatter
from IPython.core.interactiveshell import InteractiveShell

import tg_quantum as tg

RING = nx.cycle_graph(5)


def shown(thing):
    return DisplayFormatter().format(thing)[0]


def test_the_tutorial_runs_and_each_cell_shows_something(tmp_path):
    cells = json.loads((Path(__file__).parents[2] / "examples/tutorial.ipynb").read_text(encoding="utf-8"))["cells"]
    shell, outputs = InteractiveShell(ipython_dir=str(tmp_path), user_ns={}), []
    for cell in (cell for cell in cells if cell["cell_type"] == "code"):
        result = shell.run_cell("".join(cell["source"]))
        result.raise_error()
        outputs.append(shown(result.result))
    assert all("data:image/png" in output["text/html"] for output in outputs[:2]) and "image/png" in outputs[3]
    assert (
        "swp" in outputs[1]["text/plain"]
        and "passed" in outputs[-2]["text/plain"]
        and "failed" in outputs[-1]["text/plain"]
    )


@pytest.mark.parametrize(
    ("make", "text"),
    [
        (lambda: tg.from_networkx(RING).polar_form(), "\nm(x) = 1\n"),
        (lambda: tg.spectrum(RING), "132 96 15"),
        (lambda: tg.spectrum(nx.star_graph(900)), "in all"),
        (lambda: tg.sector_lengths(RING), "distance 3"),
        (lambda: tg.estimate_spectrum(RING, 100, seed=0), "100 transforms"),
        (lambda: tg.cross_check(RING), "Stim stabilizers: passed"),
        (lambda: tg.lc_orbit(nx.path_graph(2)), "edges 0-1"),
    ],
)
def test_results_are_readable_and_short(make, text):
    result = make()
    assert text in shown(result)["text/plain"] and len(shown(result)["text/plain"]) < 600
    assert repr(pickle.loads(pickle.dumps(result))) == repr(result)


def test_graphs_show_their_picture_and_names_stay_text():
    state = tg.from_networkx(nx.Graph([("<script>", "b")]))
    for thing in (tg.phase_graph(state), tg.to_graph_state(state), tg.fewest_edges(state), tg.explain(state, "H", 0)):
        assert "data:image/png" in shown(thing)["text/html"] and "<script>" not in shown(thing)["text/html"]
