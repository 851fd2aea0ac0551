"""Games in strategic form, from arrays of payoffs."""

from __future__ import annotations

import itertools
import math
import reprlib
import sys
from collections.abc import Iterable, Sequence
from typing import Any

from . import _labels, _native
from ._errors import InputError
from ._numbers import Plain, items, plain
from ._trees import finish, labels


def is_nashpy(game: object) -> bool:
    """Whether `game` is one of nashpy's."""
    return "nashpy" in sys.modules and isinstance(game, sys.modules["nashpy"].Game)


def shape_of(array: Any) -> tuple[int, ...]:
    """The shape of `array`, if all of it is like its first entries. No numbers are copied."""
    shape: tuple[int, ...] = ()
    # No game has so many axes, but a list that contains itself does.
    while len(shape) < 1000 and not isinstance(array, str):
        if (own := getattr(array, "shape", None)) and all(own):
            shape += tuple(own)
            array = (array.iat if _labels.is_frame(array) else array.__array__())[(0,) * len(own)]
        elif entries := items(array):
            shape, array = (*shape, len(entries)), entries[0]
        else:
            break
    return shape


def flattened(
    array: object, name: str, axes: int, rule: str
) -> tuple[tuple[int, ...], list[Plain]]:
    """The shape of an array, and its numbers with the last index running fastest."""
    level: list[Any] = [array]
    shape: tuple[int, ...] = ()

    def place(position: int) -> str:
        indices = next(itertools.islice(itertools.product(*map(range, shape)), position, None))
        return name + "".join(f"[{index}]" for index in indices)

    for _ in range(axes):
        below: list[Any] = []
        width = 0
        for position, row in enumerate(map(items, level)):
            if row is None:
                found = reprlib.repr(level[position])
                raise InputError(f"{place(position)} is {found}, not a list: {rule}")
            if not row:
                raise InputError(f"{place(position)} is empty")
            if width and len(row) != width:
                lengths = f"{place(position)} has length {len(row)}, but {place(0)} has {width}"
                raise InputError(f"the array is ragged: {lengths}")
            width = len(row)
            below += row
        level, shape = below, (*shape, width)
    for position, cell in enumerate(level):
        try:
            level[position] = plain(cell, "")
        except InputError as error:
            hint = "" if items(cell) is None else f": {rule}"
            raise InputError(f"{place(position)}{error}{hint}") from None
    return shape, level


def _split(array: Any, players: int) -> list[Any]:
    """Each player's array, of one whose cells hold the payoffs of all."""
    rule = f"each cell has the payoffs of {players} players"
    shape, cells = flattened(array, "payoffs[0]", players + 1, rule)
    arrays = []
    for player in range(players):
        level: list[Any] = cells[player::players]
        for width in reversed(shape[1:-1]):
            level = [level[at : at + width] for at in range(0, len(level), width)]
        arrays.append(level)
    return arrays


def _align(
    arrays: Sequence[Any], given: list[list[str]] | None, symmetric: bool
) -> tuple[list[Any], list[list[str] | None]]:
    """The arrays with pandas' axes in one order, and the labels of those axes."""
    arrays, found = list(arrays), list[list[str] | None]()
    for axis in range(2):
        named = (_labels.of_axis(array, axis) for array in arrays)
        wanted = (found[0] if symmetric and found else None) or next(filter(None, named), None)
        # Other `actions` than the labels are new names for them.
        if wanted and given and axis < len(given) and sorted(given[axis]) == sorted(wanted):
            wanted = given[axis]
        if wanted:
            arrays = [
                _labels.aligned(array, axis, wanted, f"axis {axis} of payoffs[{at}]")
                for at, array in enumerate(arrays)
            ]
        found.append(wanted)
    return arrays, found


def _check_size(shape: Sequence[int]) -> None:
    if sum(math.prod(shape[:axes]) for axes in range(len(shape) + 1)) > _native.MAX_NODES:
        raise InputError(
            f"arrays of the shape {reprlib.repr(shape)} make a tree of more than "
            f"{_native.MAX_NODES:,} nodes"
        )


def _negated(number: Plain) -> Plain:
    if isinstance(number, str):
        return number[1:] if number.startswith("-") else "-" + number
    return -number


def from_arrays(
    arrays: Sequence[object],
    players: Iterable[object] | None,
    actions: Sequence[Iterable[object]] | None,
    title: str,
    zero_sum: bool,
    symmetric: bool,
) -> _native.Game:
    """The game in which the players move in turn and see nothing."""
    if (zero_sum or symmetric) and len(arrays) != 1:
        raise InputError("`zero_sum` and `symmetric` take one matrix, the row player's")
    if not arrays:
        raise InputError("there must be an array of payoffs for each player")
    count = 2 if zero_sum or symmetric else len(arrays)
    given = [labels(own, "an entry of `actions`") for own in actions] if actions else None
    arrays, found = _align(arrays, given, symmetric)
    outline = shape_of(arrays[0])
    has_cells = count == 1 and len(outline) > 2 and outline[-1] == len(outline) - 1
    _check_size(outline[: -1 if has_cells else count])
    if has_cells:
        count = outline[-1]
        arrays = _split(arrays[0], count)
    rule = f"each of the {count} players has an array, with an axis for each player"
    read = [flattened(array, f"payoffs[{at}]", count, rule) for at, array in enumerate(arrays)]
    shape, tables = read[0][0], [cells for _, cells in read]
    for at, (other, _) in enumerate(read):
        if other != shape:
            raise InputError(f"payoffs[{at}] has the shape {other}, but payoffs[0] has {shape}")
    if zero_sum:
        tables.append([_negated(cell) for cell in tables[0]])
    if symmetric:
        if shape[0] != shape[1]:
            raise InputError(f"`symmetric` needs a square matrix, not one of shape {shape}")
        tables.append([cell for at in range(shape[0]) for cell in tables[0][at :: shape[0]]])

    usual = ["Row", "Column"] if count == 2 else [f"Player {n + 1}" for n in range(count)]
    names = labels(usual if players is None else players, "`players`")
    if len(names) != count:
        raise InputError(f"`players` has {len(names)} labels, but there are {count} players")
    numbered = [labels(range(1, size + 1), "") for size in shape]
    choices = given or [
        own if own and len(own) == len(numbers) else numbers
        for numbers, own in zip(numbered, [*found, *[None] * count], strict=False)
    ]
    if (sizes := tuple(map(len, choices))) != shape:
        raise InputError(f"`actions` has {sizes} labels, but the arrays have the shape {shape}")

    builder = _native.Builder(names, title)
    infosets = [builder.infoset(player, "choice", own) for player, own in enumerate(choices)]
    profiles = itertools.product(*map(range, shape))
    for profile, payoffs in zip(profiles, zip(*tables, strict=True), strict=True):
        # The players after the last who has changed their action come to a new node.
        first = count
        while first and profile[first - 1] == 0:
            first -= 1
        for infoset in infosets[first:]:
            builder.decision(infoset)
        builder.leaf(payoffs)
    return finish(builder)
