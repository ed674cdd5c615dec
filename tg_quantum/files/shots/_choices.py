"""The types of the options for reading shots. This imports nothing heavy, so the command's help may use it."""

from typing import Literal

BitOrder = Literal["stim", "qiskit"]
"""Whether a shot has bit 0 on the left or on the right."""

ShotFormat = Literal["01", "b8", "r8", "ptb64", "hits", "dets", "csv", "tsv", "counts", "json", "npy"]
"""The name of each format of a file of shots. The first six are Stim's."""
