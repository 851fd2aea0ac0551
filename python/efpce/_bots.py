"""Bots that play a device in OpenSpiel, and share a draw. Importing this imports `pyspiel`."""

from __future__ import annotations

import random
from collections.abc import Sequence
from typing import Any

import pyspiel

from ._openspiel import Tables, key_of


def _opening(state: pyspiel.State) -> list[int]:
    """The index of each move that chance made before any player did."""
    walked, moves = state.get_game().new_initial_state(), []
    for action in state.history():
        if not walked.is_chance_node():
            break
        moves.append([own for own, _ in walked.chance_outcomes()].index(action))
        walked.apply_action(action)
    return moves


class Mediator:
    """Draws one component for each play, which all the bots of that play share.

    An informed one draws among the components whose `openings` are that of the play.
    """

    def __init__(
        self,
        components: Sequence[tuple[float, Tables]],
        openings: Sequence[list[int]] | None,
        has_strings: bool,
        seed: int | None,
    ) -> None:
        self._openings = openings
        self._weights = [weight for weight, _ in components]
        self._tables = [tables for _, tables in components]
        self._has_strings, self._random = has_strings, random.Random(seed)
        self._drawn: Tables | None = None
        # The last history at which each player was advised.
        self._advised: dict[int, list[int]] = {}

    def restart(self) -> None:
        """Ends the play, so that the next advice comes from a new draw."""
        self._drawn, self._advised = None, {}

    def advise(self, state: pyspiel.State, player: int) -> int:
        """The action that `player` is told to take."""
        history = state.history()
        # A state that does not continue the last ones starts a new play, restarted or not.
        if self._advised.get(player) == history or any(
            history[: len(earlier)] != earlier for earlier in self._advised.values()
        ):
            self.restart()
        if self._drawn is None:
            weights = self._weights
            if self._openings is not None:
                seen = _opening(state)
                weights = [
                    w * (own == seen) for w, own in zip(weights, self._openings, strict=True)
                ]
            self._drawn = self._random.choices(self._tables, weights)[0]
        self._advised[player] = history
        lottery = self._drawn[player, key_of(state, player, self._has_strings)]
        actions, probabilities = zip(*lottery, strict=True)
        return self._random.choices(actions, probabilities)[0]


class Bot(pyspiel.Bot):
    """One player, who obeys the mediator."""

    def __init__(self, mediator: Mediator, player: int) -> None:
        super().__init__()
        self._mediator, self._player = mediator, player

    def player_id(self) -> int:
        """The player's index."""
        return self._player

    def restart(self) -> None:
        """Starts a new play."""
        self._mediator.restart()

    def restart_at(self, state: Any) -> None:
        """Starts a new play at `state`, with a draw that ignores how the players came there."""
        self._mediator.restart()

    def step(self, state: pyspiel.State) -> int:
        """The action advised at `state`."""
        if not state.legal_actions(self._player):
            return pyspiel.INVALID_ACTION
        return self._mediator.advise(state, self._player)
