"""A table of advice as an OpenSpiel policy. Importing this imports `pyspiel`."""

from __future__ import annotations

from typing import Any

import pyspiel


class TabularPolicy(pyspiel.TabularPolicy):
    """One that can also be asked as the policies of `open_spiel.python` are, with the player."""

    def action_probabilities(self, state: Any, player_id: int | None = None) -> dict[int, float]:
        """The probability of each legal action, at a state or its information-state string."""
        if not isinstance(state, str):
            player = state.current_player() if player_id is None else player_id
            state = state.information_state_string(player)
        return dict(self.get_state_policy(state))
