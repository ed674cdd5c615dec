"""Saying where a refusal arose."""

from __future__ import annotations

from tg_quantum.errors import TwoGraphError


def located(error: TwoGraphError, where: object) -> TwoGraphError:
    """The same error, with its fields, and with ``where`` at the start of its message."""
    error.args = (f"{where}: {error}",)
    return error
