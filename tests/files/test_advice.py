"""A refusal's advice fits what the file holds."""

import pytest

import tg_quantum as tg


@pytest.mark.parametrize(
    ("text", "advice"),
    [
        ("error(0.1) D0 L0\n", "detector error model, which is not read here; give the circuit that it came from$"),
        ("DECLARE ro BIT[2]\nH 0\n", "Quil, which is not read here; save the circuit as OpenQASM"),
        ("graph G {\n0 -- 1\n}\n", "DOT, which is not read here; save a graph as GraphML"),
    ],
)
def test_a_foreign_format_gets_advice_of_its_own_kind(tmp_path, text, advice):
    path = tmp_path / "foreign"
    path.write_text(text)
    with pytest.raises(tg.FileError, match=advice):
        tg.load(path)


@pytest.mark.parametrize("text", ["{'': ['b']}", "{'a': ['']}"])
def test_an_empty_name_in_a_dictionary_is_refused(tmp_path, text):
    path = tmp_path / "graph.adjlist"
    path.write_text(text)
    with pytest.raises(tg.FileError, match="name is empty"):
        tg.load(path)
