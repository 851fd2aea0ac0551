"""The labels of pandas' objects, which say what each entry is for."""

from __future__ import annotations

import reprlib
import sys
from collections.abc import Sequence
from typing import Any

from ._errors import InputError, announce
from ._numbers import items


def _is_a(thing: object, kind: str) -> bool:
    return "pandas" in sys.modules and isinstance(thing, getattr(sys.modules["pandas"], kind))


def is_series(thing: object) -> bool:
    """Whether `thing` is a pandas Series."""
    return _is_a(thing, "Series")


def is_frame(thing: object) -> bool:
    """Whether `thing` is a pandas DataFrame."""
    return _is_a(thing, "DataFrame")


def of_axis(thing: Any, axis: int) -> list[str] | None:
    """The labels along an axis of a Series or a DataFrame. pandas' default index is none."""
    if not (is_series(thing) or is_frame(thing)) or axis >= thing.ndim:
        return None
    index = list(thing.axes[axis])
    is_default = thing.axes[axis].dtype.kind in "iu" and index == list(range(len(index)))
    return None if is_default else [str(label) for label in index]


def aligned(thing: Any, axis: int, wanted: Sequence[str], what: str) -> Any:
    """`thing`, with this axis in the order of `wanted`. Other labels leave it as it is."""
    own = of_axis(thing, axis)
    if own is None or own == list(wanted) or len(own) != len(wanted):
        return thing
    places = {label: at for at, label in enumerate(own)}
    if len(places) == len(own) and places.keys() == set(wanted):
        return thing.take([places[label] for label in wanted], axis=axis)
    found, expected = reprlib.repr(own), reprlib.repr(list(wanted))
    announce([f"{what} has the labels {found}, not {expected}, and was read by position"])
    return thing


def by_label(thing: Any, wanted: Sequence[str], what: str) -> list[Any]:
    """The entries of a list or an array; those of a Series in the order of `wanted`."""
    entries = items(aligned(thing, 0, wanted, what))
    if entries is None:
        raise InputError(f"{what} is {reprlib.repr(thing)}, not a list")
    return entries
