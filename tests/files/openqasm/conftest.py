import pytest

import tg_quantum as tg


@pytest.fixture
def load(tmp_path):
    def loaded(text, **options):
        (tmp_path / "a.qasm").write_text(text)
        return tg.load(tmp_path / "a.qasm", **{"final_measurements": "ignore"} | options)

    return loaded
