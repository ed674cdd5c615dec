"""The ``tgq`` command. Internal.

Each command is a function whose parameters are its arguments and options, and whose docstring is its help text.
``_app.py`` gathers them.

``tgq --help`` must not wait for Numba, Stim, Qiskit and the like. So a module that defines a command imports at its
top only what is light, and the rest inside its functions. ``import tg_quantum as tg`` is light: each public name
is imported when it is first used.
"""
