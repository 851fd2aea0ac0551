"""The tables of a device, from the JSON of the command."""

from __future__ import annotations

import json
from collections.abc import Iterable, Iterator
from typing import Any

from . import _html, _native
from ._game import Game
from ._numbers import fraction
from ._results import Formats, Table


def advice(game: Game, device: _native.Device) -> Table:
    """A row for each action that a component may advise, where its state, if any, can lead."""
    states = device.states(game._core)
    met = {state: game._core.infosets_in(state) for state in set(states or ())}
    rows = (
        (
            number,
            fraction(weight),
            game.players[at.player],
            at.name,
            at.actions[action],
            fraction(p),
            *([game.states[states[number]][0]] if states else []),
        )
        for number, (weight, lotteries) in enumerate(device.components(game._core))
        for index, (at, support) in enumerate(zip(game.infosets, lotteries, strict=True))
        if not states or index in met[states[number]]
        for action, p in support
    )
    columns = ["component", "weight", "player", "infoset", "action", "probability"]
    return Table([*columns, "state"] if states else columns, rows)


def information(game: Game, formats: dict[str, str]) -> Table:
    """A row for each state and each recommendation that is given in it."""
    figures = ["probability", "given_state", "posterior"]

    def row(entry: Any) -> tuple[Any, ...]:
        at = game._infosets_of[entry["player"]][entry["infoset"]]
        names = game.players[at.player], at.name, at.actions[entry["action"]]
        return game.states[entry["state"]][0], *names, *(fraction(entry[key]) for key in figures)

    rows = map(row, json.loads(formats["json"]))
    return Table(["state", "player", "infoset", "action", *figures], rows, formats)


def outcomes(game: Game, formats: dict[str, str]) -> Table:
    """A row for each leaf."""
    rows = (
        (tuple(leaf["moves"]), fraction(leaf["probability"]), *map(fraction, leaf["payoffs"]))
        for leaf in json.loads(formats["json"])["outcomes"]
    )
    return Table(["moves", "probability", *game.players], rows, formats)


class _Explanation(Table):
    """Its sentences say more than its rows, so a notebook shows those."""

    def _repr_html_(self) -> str:
        return _html.preformatted(str(self))


def explanation(game: Game, formats: dict[str, str]) -> Table:
    """A row for each piece of advice, after each history of advice that makes a difference."""

    def rows() -> Iterator[tuple[Any, ...]]:
        for found in json.loads(formats["json"])["infosets"]:
            own = game._infosets_of[found["player"]]
            at = own[found["infoset"]]
            for case in found["cases"]:
                chance, margin = case["probability"], case["margin"]
                yield (
                    game.players[at.player],
                    at.name,
                    tuple(own[told["infoset"]].actions[told["advice"]] for told in case["heard"]),
                    at.actions[case["advice"]],
                    fraction(chance["coefficient"]),
                    chance["order"],
                    case["slips"],
                    tuple(map(fraction, case["beliefs"])),
                    tuple(map(fraction, case["worths"])),
                    margin and at.actions[margin["rival"]],
                    margin and fraction(margin["lead"]["coefficient"]),
                    margin and margin["lead"]["order"],
                )

    columns = ["player", "infoset", "heard", "advice", "probability", "probability_order", "slips"]
    columns += ["beliefs", "worths", "rival", "lead", "lead_order"]
    return _Explanation(columns, rows(), formats)


def plays(game: Game, drawn: Iterable[Any], formats: Formats) -> Table:
    """A row for each sampled play."""
    rows = (
        (
            tuple(move["label"] for move in play["moves"]),
            sum(move.get("advice", move["action"]) != move["action"] for move in play["moves"]),
            *map(fraction, play["payoffs"]),
        )
        for play in drawn
    )
    return Table(["moves", "slips", *game.players], rows, formats)


def profiles(
    game: Game, drawn: Iterable[Any], informed: bool, trembles: bool, formats: Formats
) -> Table:
    """A row for each sampled profile, and a column for each infoset; before those, any state."""
    infosets = [infoset for own in game._infosets_of for infoset in own]
    parts = {"recommend": "", "played": " (played)"} if trembles else {"recommend": ""}
    columns = [
        f"{game.players[at.player]}:{at.name}{suffix}"
        for suffix in parts.values()
        for at in infosets
    ]
    states = {tuple(moves): name for name, _, moves in game._core.states()} if informed else {}
    rows = (
        ([states[tuple(profile["state"])]] if informed else [])
        + [at.actions[profile[part][at.player][at.index]] for part in parts for at in infosets]
        for profile in drawn
    )
    return Table(["state", *columns] if informed else columns, rows, formats)
