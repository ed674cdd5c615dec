"""How kernels are compiled and cached.

Kernels allocate nothing, check no bounds and hear no Ctrl-C. Their callers validate, allocate, and
cut long work into slices.
"""

from __future__ import annotations

import contextlib
import hashlib
import os
import re
import threading
from collections.abc import Callable
from functools import cache
from pathlib import Path
from typing import Any, TypeVar, cast

import numba
from numba.core.compiler import Compiler

from tg_quantum.errors import TwoGraphError

F = TypeVar("F", bound=Callable[..., Any])

_PACKAGE = Path(__file__).parents[1]
_IMPORT = re.compile(rb"^from (tg_quantum[\w.]*) import", re.MULTILINE)
# Without Numba's runtime there is no reference counting, which would dominate the small helpers.
_OPTIONS = {"nogil": True, "error_model": "numpy", "no_cfunc_wrapper": True, "_nrt": False}
_config_lock = threading.Lock()


@cache
def _fingerprint(module: str) -> str:
    """A hash of a module's source and of every module of ours that it imports, directly or not."""
    path = _PACKAGE.joinpath(*module.split(".")[1:]).with_suffix(".py")
    source = path.read_bytes() if path.is_file() else module.encode()
    imported = "".join(_fingerprint(name.decode()) for name in _IMPORT.findall(source))
    return hashlib.sha256(source + imported.encode()).hexdigest()[:16]


@cache
def _cache_root() -> Path | None:
    """The first writable place for compiled code, if there is one."""
    user_cache = os.environ.get("XDG_CACHE_HOME") or os.path.expanduser("~/.cache")
    places = [_PACKAGE / "__pycache__", Path(user_cache, "tg_quantum")]
    if numba.config.CACHE_DIR:
        places.insert(0, Path(numba.config.CACHE_DIR, "tg_quantum"))
    for place in places:
        try:
            place.mkdir(parents=True, exist_ok=True)
        except OSError:
            continue
        if os.access(place, os.W_OK):
            return place
    return None


class _LinkOnly(Compiler):  # type: ignore[misc]
    """Stops a helper at LLVM's IR, which the kernels that call it link in.

    Left alone, Numba optimises each helper and generates its machine code together with all its callees,
    again at every level of the call tree, which takes three times as long.
    """

    def __init__(self, typing_context: Any, target_context: Any, library: Any, *rest: Any) -> None:
        library = target_context.codegen().create_library("helper")
        library._optimize_final_module = lambda: None
        library._finalize_final_module = lambda: setattr(library, "_finalized", True)
        super().__init__(typing_context, target_context, library, *rest)
        # The entry point is only used as a key, and has to be a built-in function of its own.
        self.state.targetctx.get_executable = lambda *_: object().__sizeof__


def _load_without_warm_up(store: Any) -> None:
    """Before it loads cached code, Numba imports all that it would need to compile, SciPy included."""

    def load(signature: Any, target_context: Any) -> Any:
        try:
            return store._load_overload(signature, target_context)
        except Exception:  # A damaged cache is only a miss.
            with contextlib.suppress(OSError):
                store.flush()
            return None

    store.load_overload = load


# Those two shortcuts reach into Numba, so they serve only the versions that they have been tested with.
_KNOWN_NUMBA = (0, 61) <= numba.version_info.short <= (0, 68)


def _save_if_possible(store: Any) -> None:
    """A cache that turns out to be full or read-only only means compiling again next time."""
    save = store.save_overload

    def save_or_not(*arguments: Any) -> None:
        with contextlib.suppress(OSError):
            save(*arguments)

    store.save_overload = save_or_not


def _compile(function: F, **options: Any) -> Any:
    if numba.config.DISABLE_JIT:
        raise TwoGraphError("NUMBA_DISABLE_JIT is set, but tg_quantum's kernels only run compiled; unset it")
    dispatcher = numba.njit(**_OPTIONS, **options)(function)
    # Numba would compile a callee again for every constant that it is called with.
    resolve = dispatcher.get_call_template
    dispatcher.get_call_template = lambda args, kws: resolve(tuple(map(numba.types.unliteral, args)), kws)
    return dispatcher


def helper(function: F, *, inline: bool = False) -> F:
    """Compile a function that only other compiled functions call."""
    pipeline = _LinkOnly if _KNOWN_NUMBA else Compiler
    # Unless forceinline is stated, Numba passes a caller's on to all its callees.
    return cast(F, _compile(function, no_cpython_wrapper=True, pipeline_class=pipeline, forceinline=inline))


def inlined(function: F) -> F:
    """A helper that is copied into its callers. An array is passed as seven words or more, so calls are dear."""
    return helper(function, inline=True)


def kernel(function: F) -> F:
    """Compile, on first use, a function that Python calls, and keep the result on disk.

    Given a helper, this makes the entry to it from Python.

    Numba notices edits to the kernel's own file only. The folder is therefore named by a fingerprint
    that covers the callees too, so an upgrade never runs stale code.
    """
    dispatcher = _compile(getattr(function, "py_func", function))
    root = _cache_root()
    if root is not None:
        with _config_lock:
            previous = numba.config.CACHE_DIR
            numba.config.CACHE_DIR = str(root / f"kernels-{_fingerprint(function.__module__)}")
            try:
                dispatcher.enable_caching()
            except (OSError, RuntimeError):  # Numba found no place that it can write to.
                return cast(F, dispatcher)
            finally:
                numba.config.CACHE_DIR = previous
        _save_if_possible(dispatcher._cache)
        if _KNOWN_NUMBA:
            _load_without_warm_up(dispatcher._cache)
    return cast(F, dispatcher)
