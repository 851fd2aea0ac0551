"""Games written in code, as trees of moves."""

from __future__ import annotations

import reprlib
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import KW_ONLY, dataclass
from typing import Any, TypeAlias

from . import _labels, _native
from ._errors import InputError, announce
from ._numbers import Number, items, plain, whole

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
        payoffs = items(_labels.aligned(node, 0, self.players, "a leaf"))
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


def _subtrees(node: object) -> list[Any]:
    """Those of `node`, as far as it is well formed."""
    if isinstance(node, Move) and isinstance(node.actions, Mapping):
        return list(node.actions.values())
    if isinstance(node, Chance) and isinstance(node.branches, Mapping):
        return [
            pair[-1] for pair in node.branches.values() if isinstance(pair, tuple | list) and pair
        ]
    return []


def _check_size(root: Tree) -> None:
    """Refuses a tree whose shared subtrees unfold to too many nodes. Each is counted once."""
    # By identity. A node is kept with its size, so that no other gets its identity.
    sizes: dict[int, tuple[Any, int]] = {}
    pending: list[tuple[Any, list[Any] | None]] = [(root, None)]
    while pending:
        node, subtrees = pending.pop()
        if subtrees is not None:
            size = 1 + sum(sizes.get(id(child), (child, 1))[1] for child in subtrees)
            if size > _native.MAX_NODES:
                raise InputError(f"the tree unfolds to more than {_native.MAX_NODES:,} nodes")
            sizes[id(node)] = node, size
        elif id(node) not in sizes and (subtrees := _subtrees(node)):
            sizes[id(node)] = node, 1
            pending += [(node, subtrees), *((child, None) for child in subtrees)]


def from_tree(players: list[str], root: Tree, title: str) -> _native.Game:
    """The game of this tree. A subtree may stand in several places, but not inside itself."""
    _check_size(root)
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
