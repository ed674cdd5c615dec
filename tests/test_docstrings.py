"""Every public function, class and method has a NumPy-style docstring that fits its signature, and exact types.

numpydoc judges the docstrings. test_manual.py runs their examples.
"""

import dataclasses
import functools
import inspect
import pkgutil
import re

import pytest
from numpydoc import docscrape, validate

import tg_quantum as tg
from tg_quantum import qiskit_plugin

# numpydoc's codes. The others are about layout, or ask for the types that the signatures already give.
OF_SECTIONS = {"GL06", "GL07", "GL08", "SS01", "SS03", "SS06"}
OF_PARAMETERS = {"PR01", "PR02", "PR03", "PR07", "PR10"}
OF_RESULTS = {"RT01", "RT03", "YD01"}
OF_EXAMPLES = {"EX01"}

MADE_BY_USERS = {
    "EntanglementAnalysis",
    "FidelityExperiment",
    "MixedState",
    "TwoGraphEstimator",
    "TwoGraphPreparation",
    "TwoGraphSampler",
    "TwoGraphState",
}
"""Any other class is a result or an error, so it explains its attributes and not its constructor."""

PUBLIC = {
    f"{module.__name__}.{name}": getattr(module, name) for module in (tg, qiskit_plugin) for name in module.__all__
}
CLASSES = {path: value for path, value in PUBLIC.items() if isinstance(value, type)}
FUNCTIONS = [path for path in PUBLIC if path not in CLASSES]


def members(kinds):
    return [
        f"{path}.{name}"
        for path, value in CLASSES.items()
        for name, member in vars(value).items()
        if not name.startswith("_") and isinstance(member, kinds)
    ]


METHODS = members(type(members) | classmethod | staticmethod)
PROPERTIES = members(property | functools.cached_property)


def faults(path, codes):
    return [f"{code}: {text}" for code, text in validate.validate(path)["errors"] if code in codes]


@pytest.mark.parametrize("path", FUNCTIONS + METHODS)
def test_functions_and_methods(path):
    assert not faults(path, OF_SECTIONS | OF_PARAMETERS | OF_RESULTS | OF_EXAMPLES)


@pytest.mark.parametrize("path", CLASSES)
def test_classes(path):
    of_constructor = OF_PARAMETERS if CLASSES[path].__name__ in MADE_BY_USERS else set()
    assert not faults(path, OF_SECTIONS | OF_EXAMPLES | of_constructor)


@pytest.mark.parametrize("path", CLASSES)
def test_each_field_of_a_class_is_explained(path):
    value = CLASSES[path]
    fields = set(inspect.get_annotations(value))
    if dataclasses.is_dataclass(value):
        fields |= {field.name for field in dataclasses.fields(value)}
    entries = docscrape.NumpyDocString(inspect.getdoc(value))["Attributes"]
    explained = {name.strip() for entry in entries if entry.desc for name in (entry.name or entry.type).split(",")}
    assert {name for name in fields if not name.startswith("_")} <= explained
    assert all(name in fields or hasattr(value, name) for name in explained)


@pytest.mark.parametrize("path", PROPERTIES)
def test_properties(path):
    owner, _, name = path.rpartition(".")
    assert inspect.getdoc(vars(CLASSES[owner])[name])


CHOICES = {
    "basis", "dialect", "endian", "engine", "every", "final_measurements", "format", "layout", "method", "moves",
    "noise", "qubit_order", "style", "unentangled",
}  # fmt: skip
"""The parameters that take one of a few strings."""


def annotations_of(path):
    value = pkgutil.resolve_name(path)
    if isinstance(value, property):
        return inspect.get_annotations(value.fget)
    if isinstance(value, functools.cached_property):
        return inspect.get_annotations(value.func)
    if isinstance(value, type):
        of_constructor = inspect.get_annotations(value.__init__) if value.__name__ in MADE_BY_USERS else {}
        return inspect.get_annotations(value) | of_constructor
    return inspect.get_annotations(inspect.unwrap(value))


@pytest.mark.parametrize("path", [*PUBLIC, *METHODS, *PROPERTIES])
def test_nothing_is_any_and_no_choice_is_a_bare_string(path):
    for name, annotation in annotations_of(path).items():
        assert not re.search(r"\bAny\b", str(annotation)), name
        assert name not in CHOICES or not re.search(r"\bstr\b", str(annotation)), name
