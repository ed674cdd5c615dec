"""``tgq check`` takes the state that any outcome of a reset leaves."""

from pathlib import Path

import numpy as np
import pytest
from typer.testing import CliRunner

from tg_quantum.cli._main import app


@pytest.mark.parametrize("files", [["reset.stim", "state.npy"], ["state.npy", "reset.qasm"]])
@pytest.mark.parametrize(("amplitude", "exit_code"), [(1, 0), (1j, 0), (-1, 1), (-1j, 1)])
def test_a_reset_of_an_unentangled_qubit_may_leave_a_phase(files, amplitude, exit_code, tmp_path, monkeypatch):
    """Resetting (|0⟩ + i|1⟩)/√2 leaves |0⟩ or i·|0⟩."""
    monkeypatch.chdir(tmp_path)
    Path("reset.stim").write_text("H 0\nS 0\nR 0")
    Path("reset.qasm").write_text('OPENQASM 2.0; include "qelib1.inc"; qreg q[1]; h q[0]; s q[0]; reset q[0];')
    np.save("state.npy", np.array([amplitude, 0], complex))
    result = CliRunner().invoke(app, ["check", *files], catch_exceptions=False)
    assert result.exit_code == exit_code, result.output
