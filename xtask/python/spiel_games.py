"""Carries a game from OpenSpiel to efpce, and a device back."""

from collections.abc import Iterator
from fractions import Fraction
from typing import Any

import pyspiel


def preorder(state: Any) -> Iterator[Any]:
    """The states of a subtree."""
    yield state
    for action in state.legal_actions():
        yield from preorder(state.child(action))


def export(game: Any) -> tuple[str, list[dict[str, list[int]]]]:
    """The game as .efg, and each player's infosets with their actions, in its order."""
    lines = ['EFG 2 R "" { "1" "2" }']
    infosets: list[dict[str, list[int]]] = [{}, {}]
    for number, state in enumerate(preorder(game.new_initial_state()), 1):
        if state.is_terminal():
            payoffs = " ".join(map(str, state.returns()))
            lines.append(f't "" {number} "" {{ {payoffs} }}')
        elif state.is_chance_node():
            probabilities = " ".join(
                f'"{action}" {Fraction(chance).limit_denominator(1000)}'
                for action, chance in state.chance_outcomes()
            )
            lines.append(f'c "" {number} "" {{ {probabilities} }} 0')
        else:
            player, key = state.current_player(), state.information_state_string()
            actions = infosets[player].setdefault(key, state.legal_actions())
            index = list(infosets[player]).index(key) + 1
            labels = " ".join(f'"{action}"' for action in actions)
            lines.append(f'p "" {player + 1} {index} "" {{ {labels} }} 0')
    return "\n".join(lines), infosets


def policy_of(device: Any, infosets: list[dict[str, list[int]]]) -> Any:
    """The advice of a device with one component, as an OpenSpiel policy."""
    (component,) = device["components"]
    table = {}
    for own, lotteries in zip(infosets, component["recommend"], strict=True):
        for (key, actions), lottery in zip(own.items(), lotteries, strict=True):
            if isinstance(lottery, int):
                probabilities = [float(k == lottery) for k in range(len(actions))]
            else:
                probabilities = [float(Fraction(chance)) for chance in lottery]
            table[key] = list(zip(actions, probabilities, strict=True))
    return pyspiel.TabularPolicy(table)
