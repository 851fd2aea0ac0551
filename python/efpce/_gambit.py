"""pygambit's games and profiles, in its versions 16 and 17."""

from __future__ import annotations

import io
import sys
from collections.abc import Sequence
from fractions import Fraction
from typing import TYPE_CHECKING, Any, TypeAlias

from . import _native
from ._errors import InputError
from ._request import ask, game_of

if TYPE_CHECKING:
    import pygambit

# By player, infoset and action, with infosets in order of first appearance.
Lotteries: TypeAlias = Sequence[Sequence[Sequence[Any]]]


def _is_a(thing: object, *kinds: str) -> bool:
    module = sys.modules.get("pygambit")
    return module is not None and any(isinstance(thing, getattr(module, kind)) for kind in kinds)


def is_game(game: object) -> bool:
    """Whether `game` is one of pygambit's."""
    return _is_a(game, "Game")


def is_profile(profile: object) -> bool:
    """Whether `profile` is one of pygambit's."""
    return _is_a(profile, "MixedBehaviorProfile", "MixedStrategyProfile")


def _is_tree(game: pygambit.Game) -> bool:
    return hasattr(game, "get_infosets") or getattr(game, "is_tree", False)


def read(watch: _native.Watch, game: pygambit.Game, quiet: bool = False) -> _native.Game:
    """`game`, by way of the file that pygambit writes of it."""
    text = game.to_efg() if _is_tree(game) else game.to_nfg()
    return game_of(ask(watch, "convert", [], quiet, game=("", text.encode())))


def rebuilt(watch: _native.Watch, game: _native.Game) -> pygambit.Game:
    """A pygambit tree of `game`."""
    import pygambit

    written = ask(watch, "convert", ["efg"], quiet=True, game=game, plain_labels=True)
    return pygambit.read_efg(io.StringIO(written["documents"]["efg"]))


def _actions(game: pygambit.Game) -> list[list[list[Any]]]:
    """The actions of a tree of pygambit 16, laid out as `Lotteries`."""
    seen: dict[Any, dict[Any, list[Any]]] = {player: {} for player in game.players}
    pending = [game.root]
    while pending:
        node = pending.pop()
        if not node.is_terminal and not node.player.is_chance:
            seen[node.player].setdefault(node.infoset, list(node.infoset.actions))
        pending.extend(reversed(list(node.children)))
    return [list(own.values()) for own in seen.values()]


def profile(game: pygambit.Game, advice: Sequence[Sequence[Sequence[Fraction]]]) -> Any:
    """The rational profile with these probabilities: of behaviour in a tree, of strategies in a table."""
    if not _is_tree(game):
        return game.mixed_strategy_profile([own[0] for own in advice], rational=True)
    if hasattr(game, "get_infosets"):
        return game.mixed_behavior_profile(advice, rational=True)
    made = game.mixed_behavior_profile(rational=True)
    for infosets, lotteries in zip(_actions(game), advice, strict=True):
        for actions, lottery in zip(infosets, lotteries, strict=True):
            for action, probability in zip(actions, lottery, strict=True):
                made[action] = probability
    return made


def probabilities(given: Any) -> Lotteries:
    """The probabilities of a profile."""
    game = given.game
    if not _is_tree(game):
        return [[[probability for _, probability in given[player]]] for player in game.players]
    if _is_a(given, "MixedStrategyProfile"):
        given = given.as_behavior()
    if not hasattr(game, "get_infosets"):
        return [[[given[action] for action in own] for own in sets] for sets in _actions(game)]
    return [[[p for _, p in lottery] for _, lottery in given[player]] for player in game.players]


def check_profile(watch: _native.Watch, given: Any, shape: str) -> None:
    """Refuses a profile unless its game's tree has the fingerprint `shape`."""
    if read(watch, given.game, quiet=True).fingerprint() != shape:
        raise InputError("the profile is of another game: its tree has another fingerprint")


def check_unchanged(watch: _native.Watch, game: pygambit.Game, shape: str) -> None:
    """Refuses a game whose tree is no longer the one with the fingerprint `shape`."""
    if read(watch, game).fingerprint() != shape:
        raise InputError("the pygambit game has been changed since it was converted")
