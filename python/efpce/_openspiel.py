"""OpenSpiel's games and policies. `pyspiel` is imported only once one of them is in hand."""

from __future__ import annotations

import functools
import inspect
import math
import pickle
import random
import reprlib
import sys
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from typing import TYPE_CHECKING, Any, TypeAlias

from . import _native, _trees
from ._errors import InputError
from ._infoset import Infoset
from ._numbers import Plain, plain

if TYPE_CHECKING:
    import pyspiel

# By player and information-state string, each action's id and probability.
Tables: TypeAlias = dict[tuple[int, str], list[tuple[int, float]]]
# A state and, if it is simultaneous, the actions that the first players have chosen there.
_Node: TypeAlias = tuple[Any, tuple[int, ...]]

# The most nodes that are walked unless the user allows more.
MAX_NODES = 5_000_000
# The size of a tree is estimated from this many random plays.
_PROBES = 200
# An estimate may err, so it refuses a game only if it is this many times too large.
_MARGIN = 2
# The clock is looked at once in this many nodes.
_TICK = 1024


def is_game(game: object) -> bool:
    """Whether `game` is one of OpenSpiel's."""
    return "pyspiel" in sys.modules and isinstance(game, sys.modules["pyspiel"].Game)


def is_policy(policy: object) -> bool:
    """Whether `policy` is a `pyspiel.Policy`, or acts like one of `open_spiel.python.policy`."""
    return hasattr(policy, "action_probabilities")


@contextmanager
def _its_errors_as_ours() -> Iterator[None]:
    import pyspiel

    try:
        yield
    except pyspiel.SpielError as error:
        raise InputError(f"OpenSpiel says: {error}") from error


class Origin:
    """What ties a game's infosets to the OpenSpiel game that it came from."""

    # The fingerprint of its tree.
    shape: str | None = None

    def __init__(self, game: pyspiel.Game) -> None:
        self.action_ids: list[list[int]] = []
        self.has_strings: bool = game.get_type().provides_information_state_string
        self._game = game
        self._states: list[pyspiel.State] = []

    def states(self, watch: _native.Watch) -> list[pyspiel.State]:
        """One state of each infoset. After pickling, they are found again, in the same tree."""
        if len(self._states) != len(self.action_ids):
            again = walk(watch, pickle.loads(self._game), sys.maxsize)[1]
            if (again.shape, again.action_ids) != (self.shape, self.action_ids):
                raise InputError("since it was pickled, the OpenSpiel game has got another tree")
            self._states = again._states
        return self._states

    def __getstate__(self) -> dict[str, Any]:
        # As bytes, the game does not need OpenSpiel where it is only solved.
        game = self._game if isinstance(self._game, bytes) else pickle.dumps(self._game)
        return {**self.__dict__, "_game": game, "_states": []}


def key_of(state: pyspiel.State, player: int, has_strings: bool) -> str:
    """The label of the infoset of `player` at `state`."""
    key: str = state.information_state_string(player) if has_strings else state.history_str()
    return key


def _check(game: pyspiel.Game) -> None:
    import pyspiel

    kind, kinds = game.get_type(), pyspiel.GameType
    if kind.dynamics == kinds.Dynamics.MEAN_FIELD:
        fault = "is a mean-field game"
    elif kind.chance_mode == kinds.ChanceMode.SAMPLED_STOCHASTIC:
        fault = "samples its chance moves, and does not list their probabilities"
    elif (
        kind.information == kinds.Information.IMPERFECT_INFORMATION
        and not kind.provides_information_state_string
    ):
        fault = "hides information, but has no information-state strings"
    else:
        return
    raise InputError(f"{game} {fault}")


def _too_large(game: pyspiel.Game, size: str, max_nodes: int) -> InputError:
    return InputError(
        f"{game} is too large to walk: it has {size} {max_nodes:,} nodes; "
        "to allow more, pass `max_nodes` to Game.from_openspiel"
    )


def _refuse_early(watch: _native.Watch, game: pyspiel.Game, max_nodes: int) -> None:
    """Knuth's estimate: a random play stands for as many as its branchings multiply to."""
    import pyspiel

    choose, total = random.Random(0).choice, 0
    for _ in range(_PROBES):
        state, alike = game.new_initial_state(), 1
        watch.tick("estimating the size of the game")
        while not state.is_terminal():
            if state.is_simultaneous_node():
                choices = [state.legal_actions(player) for player in range(game.num_players())]
                alike *= math.prod(len(own) or 1 for own in choices)
                state.apply_actions([choose(own or [pyspiel.INVALID_ACTION]) for own in choices])
            else:
                actions = state.legal_actions()
                alike *= len(actions)
                state.apply_action(choose(actions))
            total += alike
            if total > _MARGIN * _PROBES * max_nodes:
                raise _too_large(game, "by a random estimate far more than", max_nodes)


class _Walker:
    """Adds OpenSpiel's states to a builder, one node at a time."""

    def __init__(self, game: pyspiel.Game) -> None:
        import pyspiel

        self.players = range(game.num_players())
        self.no_action = pyspiel.INVALID_ACTION
        self.builder = _native.Builder([f"Player {player}" for player in self.players], str(game))
        self.origin = Origin(game)
        self.infosets: dict[tuple[int, str], int] = {}
        self.chance_sets: dict[tuple[tuple[str, ...], tuple[float, ...]], int] = {}

    def add(self, state: Any, joint: tuple[int, ...]) -> Iterator[_Node]:
        """Adds a node, and gives its children."""
        if state.is_terminal():
            self.builder.leaf(state.returns())
            return iter(())
        if state.is_simultaneous_node():
            for player in self.players[len(joint) :]:
                if actions := state.legal_actions(player):
                    self._decision(state, player, actions)
                    return ((state, (*joint, action)) for action in actions)
                joint = (*joint, self.no_action)
            state = state.clone()
            state.apply_actions(list(joint))
            return self.add(state, ())
        player = state.current_player()
        if state.is_chance_node():
            actions, weights = zip(*state.chance_outcomes(), strict=True)
            key = tuple(state.action_to_string(player, action) for action in actions), weights
            if key not in self.chance_sets:
                self.chance_sets[key] = self.builder.chance_set(*key)
            self.builder.chance(self.chance_sets[key])
        else:
            actions = state.legal_actions()
            self._decision(state, player, actions)
        return ((state.child(action), ()) for action in actions)

    def _decision(self, state: pyspiel.State, player: int, actions: list[int]) -> None:
        key = player, key_of(state, player, self.origin.has_strings)
        if key not in self.infosets:
            names = [state.action_to_string(player, action) for action in actions]
            self.infosets[key] = self.builder.infoset(*key, names)
            self.origin.action_ids.append(actions)
            self.origin._states.append(state)
        try:
            if self.origin.action_ids[self.infosets[key]] != actions:
                raise InputError("its states have different legal actions")
            self.builder.decision(self.infosets[key])
        except InputError as error:
            place = f"OpenSpiel's player {player} at the information state {key[1]!r}"
            raise InputError(f"{place}: {error}") from None


def walk(watch: _native.Watch, game: Any, max_nodes: int) -> tuple[_native.Game, Origin]:
    """The whole tree of `game`."""
    if not isinstance(game, str) and not is_game(game):
        raise InputError(f"a pyspiel.Game or its name is expected, not {reprlib.repr(game)}")
    with _its_errors_as_ours():
        if isinstance(game, str):
            game = sys.modules["pyspiel"].load_game(game)
        _check(game)
        _refuse_early(watch, game, max_nodes)
        walker, count = _Walker(game), 0
        path: list[Iterator[_Node]] = [iter([(game.new_initial_state(), ())])]
        while path:
            if (node := next(path[-1], None)) is None:
                path.pop()
                continue
            count += 1
            if count > max_nodes:
                raise _too_large(game, "more than", max_nodes)
            if count % _TICK == 0:
                watch.tick(f"walking the game, node {count:,}")
            path.append(walker.add(*node))
    tree = _trees.finish(walker.builder)
    walker.origin.shape = tree.fingerprint()
    return tree, walker.origin


def _of_the_mover(policy: Any, state: pyspiel.State, player: int) -> Any:
    if state.is_simultaneous_node():
        raise InputError("at a simultaneous node, `action_probabilities` must take the player too")
    return policy.action_probabilities(state)


def _asker(policy: Any) -> Callable[[pyspiel.State, int], Any]:
    """What gives the probabilities of `policy` for a state and a player."""
    if not type(policy).__module__.startswith("pyspiel"):
        try:
            inspect.signature(policy.action_probabilities).bind(None, 0)
        except TypeError:
            return functools.partial(_of_the_mover, policy)
        except ValueError:
            pass  # A compiled method may have no signature.
        return policy.action_probabilities
    # Some compiled classes hide this method behind one that takes only a string.
    return functools.partial(sys.modules["pyspiel"].Policy.get_state_policy, policy)


def probabilities(
    infosets: Sequence[Infoset], states: Sequence[pyspiel.State], policies: Sequence[Any]
) -> list[list[Plain] | None]:
    """What the players' `policies` do at each infoset; None where they do not say."""
    found: list[list[Plain] | None] = []
    askers = [_asker(policy) for policy in policies]
    with _its_errors_as_ours():
        for infoset, state in zip(infosets, states, strict=True):
            try:
                by_id = dict(askers[infoset.player](state, infoset.player))
                own = [plain(by_id.pop(id, 0), "a probability") for id in infoset.action_ids]
                if illegal := [id for id, probability in by_id.items() if probability]:
                    raise InputError(f"the action {illegal[0]} is not legal")
            except KeyError:
                own = []
            except InputError as error:
                raise InputError(f"the policy at {infoset.label!r}: {error}") from None
            found.append(own if any(own) else None)
    return found


class _PolicyByPlayer:
    """A policy for the algorithms of `open_spiel.python`, which say who is to move."""

    def __init__(self, tables: Tables, has_strings: bool) -> None:
        self._tables, self._has_strings = tables, has_strings

    def action_probabilities(
        self, state: pyspiel.State, player_id: int | None = None
    ) -> dict[int, float]:
        """The probability of each legal action."""
        player = state.current_player() if player_id is None else player_id
        return dict(self._tables[player, key_of(state, player, self._has_strings)])

    __call__ = action_probabilities


def policy(tables: Tables, has_strings: bool) -> Any:
    """A `TabularPolicy`, unless its keys could not tell the infosets apart."""
    by_string = {string: table for (_, string), table in tables.items()}
    if has_strings and len(by_string) == len(tables):
        from ._policy import TabularPolicy

        return TabularPolicy(by_string)
    return _PolicyByPlayer(tables, has_strings)
