"""Writing a command's output."""

from __future__ import annotations

import os
import sys
from pathlib import Path
from typing import TYPE_CHECKING, NamedTuple

import tg_quantum as tg
from tg_quantum._support._atomic import write_atomically
from tg_quantum.cli._console import notice
from tg_quantum.cli._options import STANDARD_STREAM

if TYPE_CHECKING:
    from matplotlib.figure import Figure

IMAGE_FORMATS = ("png", "svg", "pdf")

Inputs = list[str | None]
"""Every file that a command reads, with None for one that was not given."""

_STANDARD_INPUT = 0
"""Its file descriptor."""


class PictureFile(NamedTuple):
    """Where a picture goes, and which of ``IMAGE_FORMATS`` it has."""

    path: str
    format: str


def _is_the_input(output: str, input_path: str) -> bool:
    """Whether the two are one file, be it through a link or through the shell's ``<``."""
    try:
        input_status = os.fstat(_STANDARD_INPUT) if input_path == STANDARD_STREAM else os.stat(input_path)
        return os.path.samestat(input_status, os.stat(output))
    except OSError:
        return False


def _refuse_to_overwrite(inputs: Inputs, output: str) -> None:
    if output == STANDARD_STREAM or not Path(output).is_file():
        return
    for path in inputs:
        if path is not None and _is_the_input(output, path):
            raise tg.FileError(f"{output} is the input too, and would be overwritten; choose another name")


def chosen_output(inputs: Inputs, argument: str | None, option: str | None) -> str | None:
    """The output, which may be given as an argument or as ``--output``, but not both ways. None if there is none."""
    if argument is not None and option is not None:
        raise tg.TwoGraphError(f"two outputs were given, {argument} and {option}; give one")
    output = option if argument is None else argument
    if output is not None:
        _refuse_to_overwrite(inputs, output)
    return output


def file_named_by(output: str | None) -> str | None:
    """The path of an output, or None if it means standard output."""
    return None if output == STANDARD_STREAM else output


def picture_file(inputs: Inputs, output: str | None) -> PictureFile | None:
    """The picture that ``--output`` asks for beside a command's result, if it asks for one."""
    if output is None:
        return None
    _refuse_to_overwrite(inputs, output)
    format = Path(output).suffix.removeprefix(".").lower()
    if format not in IMAGE_FORMATS:
        raise tg.TwoGraphError(f"name a picture that ends in .png, .svg or .pdf, not {output}")
    return PictureFile(output, format)


def deliver(data: bytes, path: str | None) -> None:
    """Write a file, whole or not at all. With no path, write to standard output."""
    if path is None:
        sys.stdout.buffer.write(data)
    else:
        write_atomically(path, data)
        notice(f"wrote {path}")


def deliver_picture(figure: Figure, path: str | None, format: str) -> None:
    """As ``deliver``, for a figure in one of ``IMAGE_FORMATS``."""
    from tg_quantum.drawing._style import render

    deliver(render(figure, format), path)
