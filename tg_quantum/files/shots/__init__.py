"""Reading shots, from files and from other libraries' objects. Internal: import from ``tg_quantum``.

The way in is ``_read.read_shots``. It is told what the circuit records (``_record``), since the number of bits settles
most of what a file can mean. It returns a ``Reading`` (``_reading``): the shots packed eight bits to a byte, just as
they were written, and the side on which that form has bit 0. Files are read a block at a time, so the cost is linear in
their size, and little more than the packed shots is ever held.

===============  ============================================================================
module           reads
===============  ============================================================================
``_stim``        Stim's b8, r8, ptb64, hits and dets
``_tables``      a shot on each line: Stim's 01, CSV, ``savetxt``, and shots with their counts
``_literals``    JSON, and lists and dictionaries as Python prints them
``_arrays``      NumPy's arrays and .npy files
``_objects``     lists, generators, dictionaries and data frames
``_qiskit``      Qiskit's jobs, results and bit arrays
===============  ============================================================================

They stand on ``_stream`` (bytes and text), ``_rows`` (the lines of a table), ``_digits`` (one shot or one count), and
``_columns`` and ``_headers`` (what the columns of a table hold).

An input that could mean two things is never settled in silence: a *doubt* is the warning that says which was taken. A
*remark* is a clause at the end of a refusal or of a failed check, on its likely cause.
"""
