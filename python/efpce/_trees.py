"""Games written in code: trees of moves, and arrays of payoffs."""

from __future__ import annotations

import itertools
import reprlib
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import KW_ONLY, dataclass
from typing import Any, TypeAlias

from . import _native
from ._errors import InputError, announce
from ._numbers import Number, Plain, items, plain, whole

Tree: TypeAlias = "Move | Chance | Sequence[Number]"

# An error shows at most this many of the moves that lead to it.
_MOVES_SHOWN = 12


@dataclass(frozen=True, eq=False)
class Move:
    """A node of a tree for `Game`, at which a player moves."""

    player: int | str
    """The player's label, or their index from 0."""
    actions: Mapping[Any, Tree]
    """Each action's label, and what follows: a `Move`, a `Chance`, or one payoff per player."""
    _: KW_ONLY
    infoset: str | None = None
    """A player cannot tell apart the nodes with the same label. Without one, they see all."""


@dataclass(frozen=True, eq=False)
class Chance:
    """A node of a tree for `Game`, at which chance moves."""

    branches: Mapping[Any, tuple[Number, Tree]]
    """Each branch's label, with its probability and what follows."""


def labels(given: Iterable[object], what: str) -> list[str]:
    """The texts of a list of labels."""
    if isinstance(given, str) or not isinstance(given, Iterable):
        raise InputError(f"{what} is a list of labels, not {reprlib.repr(given)}")
    return [str(label) for label in given]


def finish(builder: _native.Builder) -> _native.Game:
    """The game that `builder` holds."""
    if builder.rounded:
        announce(["chance probabilities that sum to nearly 1 were divided by their sum"])
    return builder.finish()


class _Planter:
    """Adds the nodes of a tree to a builder, one at a time."""

    def __init__(self, players: list[str], title: str) -> None:
        self.players = players
        self.builder = _native.Builder(players, title)
        self.infosets: dict[tuple[int, str], tuple[int, list[str]]] = {}

    def add(self, node: Any) -> list[tuple[str, Any]]:
        """Adds `node`, and returns the labels and subtrees of its branches."""
        if isinstance(node, Move):
            branches = _branches(node.actions)
            self.builder.decision(self._infoset(node, [label for label, _ in branches]))
            return branches
        if isinstance(node, Chance):
            names, probabilities, subtrees = [], [], []
            for label, pair in _branches(node.branches):
                if not isinstance(pair, tuple | list) or len(pair) != 2:
                    raise InputError(f"the branch {label!r} must be a pair: (probability, subtree)")
                names.append(label)
                probabilities.append(plain(pair[0], f"the probability of {label!r}"))
                subtrees.append(pair[1])
            self.builder.chance(self.builder.chance_set(names, probabilities))
            return list(zip(names, subtrees, strict=True))
        payoffs = items(node)
        if payoffs is None:
            raise InputError(f"{reprlib.repr(node)} is no Move, no Chance and no list of payoffs")
        self.builder.leaf([plain(payoff, "a payoff") for payoff in payoffs])
        return []

    def _infoset(self, move: Move, actions: list[str]) -> int:
        if not isinstance(move.player, str):
            player = whole(move.player, "a player's index", 0, len(self.players) - 1)
        elif self.players.count(move.player) == 1:
            player = self.players.index(move.player)
        else:
            raise InputError(f"{move.player!r} is not just one of the players {self.players}")
        if move.infoset is None:
            return self.builder.infoset(player, "", actions)
        key = player, str(move.infoset)
        if key not in self.infosets:
            self.infosets[key] = self.builder.infoset(*key, actions), actions
        number, known = self.infosets[key]
        if actions != known:
            raise InputError(f"infoset {key[1]!r} has the actions {actions}, but elsewhere {known}")
        return number


def _branches(given: object) -> list[tuple[str, Any]]:
    if not isinstance(given, Mapping):
        raise InputError(f"branches are a dict by their labels, not {reprlib.repr(given)}")
    return [(str(label), subtree) for label, subtree in given.items()]


def from_tree(players: list[str], root: Tree, title: str) -> _native.Game:
    """The game of this tree. A subtree may stand in several places, but not inside itself."""
    planter = _Planter(players, title)
    pending: list[tuple[int, str, Any]] = [(0, "", root)]
    # By identity, the nodes from the root down, each with the move that led to it.
    path: dict[int, str] = {}
    while pending:
        depth, label, node = pending.pop()
        while len(path) > depth:
            path.popitem()
        try:
            if id(node) in path:
                raise InputError("the tree contains itself")
            branches = planter.add(node)
        except InputError as error:
            moves = [*path.values(), label][1:]
            place = f"after {moves[-_MOVES_SHOWN:]}" if moves else "at the root"
            raise InputError(f"{place}: {error}") from None
        path[id(node)] = label
        pending.extend((depth + 1, move, child) for move, child in reversed(branches))
    return finish(planter.builder)


def _flattened(array: object, name: str, players: int) -> tuple[tuple[int, ...], list[Plain]]:
    """The shape of one player's array, and its numbers with the last index running fastest."""
    level: list[Any] = [array]
    shape: tuple[int, ...] = ()

    def place(position: int) -> str:
        indices = next(itertools.islice(itertools.product(*map(range, shape)), position, None))
        return name + "".join(f"[{index}]" for index in indices)

    rule = f"each of the {players} players has an array, with an axis for each player"
    for _ in range(players):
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
    read = [_flattened(array, f"payoffs[{at}]", count) for at, array in enumerate(arrays)]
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
    numbered = [range(1, size + 1) for size in shape]
    choices = [labels(own, "an entry of `actions`") for own in actions or numbered]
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
