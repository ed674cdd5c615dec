"""Reading OpenQASM 2 and 3 into a Qiskit circuit. Internal: import from ``tg_quantum``.

The way in is ``_read.read_qasm``. It tidies the text (``_cleaning``), finds the version and follows the includes
(``_includes``). If the program would be refused for angles with too few decimals, it is read a second time with exact
ones (``_rounded_angles``). Plain version 2 goes to Qiskit's much quicker parser (``_version_2``). Everything else takes
four steps:

1. **Parse.** The ``openqasm`` package turns the text into a syntax tree (``_syntax``).
2. **Evaluate.** We run the program's classical side as far as that can be done without knowing any outcome: loops are
   unrolled, subroutines inlined, and indices and angles worked out. This is known as partial evaluation.
3. **Trail.** What cannot be done yet is written down in order: gates, measurements, and whatever depends on an
   outcome (``_trail``).
4. **Circuit.** That list becomes a ``QuantumCircuit`` (``_ops``), which is then treated like a user's own.

So *now* means while the file is read, and *later* means while the circuit runs.

Our own words
-------------
trail
    The instructions that the program has left so far. Each is an ``Op``.
cell
    Where the evaluator keeps one classical bit, or one value of another type. It either holds a number that is *known*
    now, or says that the number is *in memory*, which is to say that only a run will have it.
place
    An address in the ``Memory`` of a run. A cell of one bit gets a classical bit of the circuit, numbered from 0; any
    other cell gets a negative place.
Later
    What a ``Value`` holds in place of a number if it depends on a measurement: a function from the memory to the
    number.

An example
----------
=========================  ===========================  ========================================================
statement                  known afterwards             what the trail gains
=========================  ===========================  ========================================================
``int k = 1;``             k is 1                       nothing
``h q[k];``                                             H on qubit 1
``bit m = measure q[k];``  m is in memory, at place 0   a measurement into bit 0
``if (m) k = 2;``          k is in memory, at place -1  an if on m, whose two bodies write 2 and 1 to place -1
``x q[k];``                                             for each qubit j of q, an if on k == j with X on qubit j
=========================  ===========================  ========================================================

The evaluator
-------------
It is one object, built up by five classes that each extend the one before.

==================  ================  =======================================================
``_expressions``    ``Expressions``   names, indices and formulas
``_control``        ``Control``       blocks, ``if``, ``switch``, loops and jumps
``_subroutines``    ``Subroutines``   ``def``, and calls of it
``_gates``          ``Gates``         ``gate``, and calls of gates
``_program``        ``_Evaluator``    the other statements, and the line that an error is on
==================  ================  =======================================================

They stand on ``_values``, ``_operators``, ``_promotion`` and ``_surprises`` (arithmetic), ``_storage`` and ``_scopes``
(what a name stands for), ``_library``, ``_dialects`` and ``_modifiers`` (Qiskit's gates), ``_basis`` (measurements in
other bases), ``_undecided`` (measured indices and angles), ``_pragmas`` and ``_problems``.
"""
