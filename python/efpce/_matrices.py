"""Devices of a game in strategic form, as arrays: joint probabilities, or a vector for each player."""

from __future__ import annotations

import itertools
import math
import numbers
from fractions import Fraction
from typing import Any

from . import _labels
from ._arrays import flattened, shape_of
from ._errors import InputError
from ._game import Game
from ._infoset import Infoset
from ._numbers import exact, items


def is_array(given: Any) -> bool:
    """Whether `given` is rows of numbers, and so no list of profiles, with or without weights."""
    if not isinstance(given, list | tuple) and not hasattr(given, "__array__"):
        return False
    axes = len(shape_of(given))
    for _ in range(axes):
        given = (items(given) or [None])[-1]
    if isinstance(given, str):
        return axes > 1 and not given.strip("0123456789./eE+- ")
    return axes > 1 and (isinstance(given, numbers.Number) or hasattr(given, "mask"))


def document(game: Game, given: Any) -> dict[str, Any]:
    """The device file that an array stands for. Its sum tells which kind it is."""
    if not game._core.is_matrix():
        raise InputError("an array is a device only of a game in strategic form")
    infosets = game.infosets
    sizes = tuple(len(infoset.actions) for infoset in infosets)
    rows = items(given) or []
    if not _labels.is_frame(given) and tuple(map(shape_of, rows)) == tuple((n,) for n in sizes):
        vectors = [_vector(row, infoset) for row, infoset in zip(rows, infosets, strict=True)]
        if shape_of(given) != sizes or sum(map(sum, vectors)) > Fraction(3, 2):
            return {"recommend": [[list(map(str, vector))] for vector in vectors]}
    for axis, infoset in enumerate(infosets[:2]):
        given = _labels.aligned(given, axis, infoset.actions, f"axis {axis} of the device")
    rule = f"joint probabilities have the shape {sizes}; a profile has a vector for each player"
    shape, cells = flattened(given, "device", len(sizes), rule)
    if shape != sizes:
        raise InputError(f"the device has the shape {shape}: {rule}")
    profiles = zip(itertools.product(*map(range, sizes)), cells, strict=True)
    components = [
        {"probability": p, "recommend": [[action] for action in profile]}
        for profile, p in profiles
        if exact(p, "a probability")
    ]
    return {"components": components}


def _vector(row: Any, infoset: Infoset) -> list[Fraction]:
    what = f"device[{infoset.player}]"
    entries = _labels.by_label(row, infoset.actions, what)
    return [exact(entry, f"{what}[{at}]") for at, entry in enumerate(entries)]


def joint(
    game: Game, components: list[tuple[Fraction, dict[Infoset, tuple[Fraction, ...]]]], exact: bool
) -> Any:
    """The probability of each profile, in a numpy array with an axis for each player."""
    import numpy

    if not game._core.is_matrix():
        raise InputError("only a game in strategic form has a joint matrix; see `outcomes`")
    total = numpy.full([len(infoset.actions) for infoset in game.infosets], Fraction(0))
    for weight, advice in components:
        supports = ([(at, p) for at, p in enumerate(own) if p] for own in advice.values())
        for drawn in itertools.product(*supports):
            profile, probabilities = zip(*drawn, strict=True)
            total[profile] += math.prod(probabilities, start=weight)
    return total if exact else total.astype(float)


def frame(game: Game, array: Any) -> Any:
    """A joint array as a DataFrame: a column for each action of the last player."""
    import pandas

    axes = [pandas.Index(at.actions, name=game.players[at.player]) for at in game.infosets]
    *others, columns = axes
    rows = pandas.MultiIndex.from_product(others) if len(others) > 1 else next(iter(others), None)
    return pandas.DataFrame(array.reshape(-1, len(columns)), index=rows, columns=columns)
