"""Checking shots against their circuit. Internal: import from ``tg_quantum``.

The shots of a noiseless Clifford circuit with only Pauli feedback are uniform on an affine space over GF(2)
(``_space.py``). So there are two checks: that each shot lies in the space (``_possible.py``), which is exact, and that
the shots look uniform on it (``_free_bits.py``), which is statistical. Both take packed shots (``_packed.py``).
"""
