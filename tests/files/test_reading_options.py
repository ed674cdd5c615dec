"""``qubit_order`` and ``first_vertex`` each act on a file, or warn that they cannot."""

import networkx as nx
import pytest

import tg_quantum as tg
from tg_quantum.files._table import WRITTEN_FORMATS

PATH = tg.from_networkx(nx.path_graph(3))
NO_ORDER = r"qubit_order='stim' \(--qubit-order stim\) has no effect"
NO_FIRST = r"first_vertex=0 \(--first-vertex 0\) has no effect"


def written(tmp_path, text, name="a.txt"):
    (tmp_path / name).write_text(text)
    return tmp_path / name


@pytest.mark.parametrize("format", WRITTEN_FORMATS)
@pytest.mark.parametrize(
    ("option", "formats_that_use_it", "message"),
    [({"qubit_order": "stim"}, ("stabilizers", "checks"), NO_ORDER), ({"first_vertex": 0}, ("edges",), NO_FIRST)],
    ids=["qubit_order", "first_vertex"],
)
def test_every_format_uses_an_option_or_warns(tmp_path, format, option, formats_that_use_it, message):
    tg.save(PATH, tmp_path / "a", format=format)
    if format in formats_that_use_it:
        assert tg.load(tmp_path / "a", **option).equiv(PATH)
    else:
        with pytest.warns(tg.TwoGraphWarning, match=f"{message} on this {format} file"):
            assert tg.load(tmp_path / "a", **option).equiv(PATH)


@pytest.mark.parametrize(
    ("text", "option", "message"),
    [
        ("a b\nb c", {"first_vertex": 0}, NO_FIRST),
        ("X0*X1\nZ0*Z1", {"qubit_order": "stim"}, NO_ORDER),
        ("Statevector([1, 0], dims=(2,))", {"qubit_order": "stim"}, NO_ORDER),
        # The reader of edge lists takes these rows too, and uses the option, but the matrix is the reading that counts.
        ("0 1 1\n1 0 1\n1 1 1", {"first_vertex": 0}, NO_FIRST),
    ],
)
def test_an_option_counts_only_if_this_reading_used_it(tmp_path, text, option, message):
    with pytest.warns(tg.TwoGraphWarning, match=message):
        tg.load(written(tmp_path, text), **option)


def test_sparse_strings_without_qubit_0_warn(tmp_path):
    with pytest.warns(tg.TwoGraphWarning, match="qubit 0 never occurs.*first_vertex=1"):
        code = tg.MixedState.load(written(tmp_path, "X1 X2 X3 X4\nZ1 Z2 Z3 Z4"))
    assert code == tg.MixedState.from_stabilizers(["IXXXX", "IZZZZ"])


def test_sparse_strings_may_be_numbered_from_1(tmp_path):
    assert tg.load(written(tmp_path, "X1 Z2\n-Z1*X2\nZ3"), first_vertex=1) == tg.from_stim(["XZI", "-ZXI", "IIZ"])
    assert tg.load(written(tmp_path, "XX\nZ1*Z2"), first_vertex=1) == tg.from_stim(["XX", "ZZ"])
    with pytest.raises(tg.FileError, match="line 2: 'Z0Z1' has a qubit 0, but first_vertex=1"):
        tg.load(written(tmp_path, "X1 X2\nZ0 Z1"), first_vertex=1)


def test_a_dense_string_shows_that_sparse_ones_count_from_0(tmp_path):
    assert tg.load(written(tmp_path, "XXX\nZZI\nZ1*Z2")) == tg.from_stim(["XXX", "ZZI", "IZZ"])
