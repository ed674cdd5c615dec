"""The dense rows again, with the kernels compiled for a processor that has AVX2 and no more."""

from __future__ import annotations

import os
import platform
import subprocess
import sys
from pathlib import Path

_HASWELL = {"NUMBA_CPU_NAME": "haswell", "NUMBA_CPU_FEATURES": "+avx2,+bmi,+bmi2,+fma,+lzcnt,+popcnt"}


def run() -> None:
    if platform.machine().lower() not in ("x86_64", "amd64"):
        print("This is not an x86 processor.")
        return
    sys.stdout.flush()
    command = [sys.executable, "-c", "import dense; dense.run()"]
    subprocess.run(command, cwd=Path(__file__).parent, env=os.environ | _HASWELL, check=True)
