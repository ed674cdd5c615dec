"""Numbers with their nouns."""

from __future__ import annotations


def counted(number: int, noun: str) -> str:
    """Such as "1 shot" or "1,000 shots"."""
    if number == 1:
        return f"1 {noun}"
    return f"{number:,} {noun}s"
