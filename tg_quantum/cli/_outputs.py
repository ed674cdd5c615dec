"""Writing a command's output."""

from __future__ import annotations

import os
import sys
from pathlib import Path
from typing import Any

import tg_quantum as tg
from tg_quantum._support._atomic import write_atomically
from tg_quantum.cli._console import notice


def _is_same_file(file: str, output: str) -> bool:
    try:
        return os.path.samestat(os.fstat(sys.stdin.fileno()) if file == "-" else os.stat(file), os.stat(output))
    except OSError:
        return False


def one_output(file: str, argument: str | None, option: str | None) -> str | None:
    if argument is not None and option is not None:
        raise tg.TwoGraphError(f"two outputs were given, {argument} and {option}; give one")
    output = option if argument is None else argument
    if output not in (None, "-") and Path(str(output)).is_file() and _is_same_file(file, str(output)):
        raise tg.FileError(f"{output} is the input too, and would be overwritten; choose another name")
    return output


def deliver(data: bytes, output: str | None) -> None:
    if output is None or output == "-":
        sys.stdout.buffer.write(data)
    else:
        write_atomically(output, data)
        notice(f"wrote {output}")


def picture_format(file: str, output: str) -> str:
    format = Path(str(one_output(file, output, None))).suffix[1:].lower()
    if format not in ("png", "svg", "pdf"):
        raise tg.TwoGraphError(f"name a picture that ends in .png, .svg or .pdf, not {output}")
    return format


def deliver_picture(figure: Any, output: str | None, format: str) -> None:
    from tg_quantum.drawing._style import render

    deliver(render(figure, format), output)
